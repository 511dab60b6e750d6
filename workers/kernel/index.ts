/** The SIMD kernel. It allocates nothing: the host lays out the shared memory and binds it. */
export { bindBlock, bindProgram, bindSeat } from './context';
export { simulateGood } from './good';
export { resolveLinks } from './handover';
export { evaluations } from './propagate';
export { creditRows } from './rows';
export { traceStems, traceToSinks } from './stems';
