import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

/** The exports of workers/kernel/index.ts. Every argument is a count or an address. */
export interface Kernel {
  bindProgram(...addresses: number[]): void;
  bindDesk(...addresses: number[]): void;
  bindBlock(...addresses: number[]): void;
  simulateGood(values: number, nodeCount: number, fromByte: number, endByte: number): void;
  resetStems(regionCount: number): void;
  traceStems(from: number, end: number, payoff: number): number;
  traceToSinks(stem: number): void;
  resolveLinks(regionCount: number): void;
  creditRows(from: number, end: number, rowsInPiece: number): void;
  evaluations: { value: number };
}

/** What workers/kernel/host.ts declares. */
export interface Host {
  reportSink(node: number, patterns: number): void;
  flushPiece(firstRow: number, rowCount: number, slots: number): void;
}

const modules = new Map<string, WebAssembly.Module>();

/** An instance of the built kernel `name` on a memory. Each thread compiles a kernel once. */
export function instantiate<Exports>(name: string, memory: WebAssembly.Memory, host: object = {}): Exports {
  let module = modules.get(name);
  if (!module) {
    module = new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve(`#kernel/${name}`)));
    modules.set(name, module);
  }
  return new WebAssembly.Instance(module, { env: { memory }, host }).exports as Exports;
}
