/** The SIMD kernel. It allocates nothing: the host lays out the shared memory and binds it. */
export { bindBlock, bindDesk, bindProgram } from './context';
export { simulateGood } from './good';
export { resolveLinks } from './handover';
export { creditRows } from './rows';
export { evaluations, resetStems, traceStems, traceToSinks } from './stems';
