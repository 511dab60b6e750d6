/** Verilog cell models: modules of gates, `assign`s, user-defined primitives or one small `always` block. */
import { readVerilogLibrary } from '../netlists/verilog/library.ts';
import { looksLikeVerilog } from '../netlists/verilog/parse.ts';
import type { LibraryFormat } from './options.ts';

export const verilogModels: LibraryFormat = {
  name: 'verilog',
  recognises: ({ text }) => looksLikeVerilog(text),
  read: ({ text }, { name = 'cells' }) => readVerilogLibrary(text, name),
};
