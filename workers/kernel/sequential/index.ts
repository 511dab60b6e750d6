/** The kernel for circuits without scan. It allocates nothing: the host lays out the memory and binds it. */
export { bindCircuit, bindRows } from './context';
export { runGroup } from './cycles';
export { evaluations } from './events';
export { enterStint, simulateWindow } from './good';
export { liveRows, regroup } from './groups';
export { bindSteps, runStates } from './states';
export { traceRows } from './trace';
