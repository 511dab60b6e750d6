import { FaultlineError, inputError } from '../../../common/errors.ts';
import { listSome, quote } from '../../../common/wording.ts';
import { Budget } from '../../budget.ts';
import { ModuleParser } from './parse-module.ts';
import { Scanner } from './scanner.ts';
import { emptyModule, type Module } from './syntax.ts';
import { Tokens } from './tokens.ts';

/** A parsed file, and what is left of the work that it may cause. */
export interface Source {
  modules: Map<string, Module>;
  budget: Budget;
  warnings: string[];
}

const OPENINGS = new Set(['module', 'macromodule', 'primitive']);

/** Whether the first thing in a text, after comments, is a module or a directive. */
export function looksLikeVerilog(text: string): boolean {
  const scanner = new Scanner(text);
  try {
    scanner.next();
  } catch {
    // A comment that is never closed, which the reader will point to.
    return true;
  }
  return scanner.kind === 'directive'
    ? /\bmodule\b|\bprimitive\b/.test(text)
    : OPENINGS.has(scanner.text.toLowerCase());
}

/** The modules and user-defined primitives of a file, with the macros `defined` set beforehand. */
export function parseVerilog(text: string, defined?: readonly string[]): Source {
  const budget = new Budget(text.length);
  const tokens = new Tokens(text, budget, defined);
  const modules = new Map<string, Module>();
  const repeated = new Set<string>();
  for (tokens.next(); !tokens.atEnd(); ) {
    if (tokens.accept(';') || tokens.acceptGuardName()) continue;
    const module = parseModule(tokens);
    const earlier = modules.get(module.name);
    if (!earlier) modules.set(module.name, module);
    else if (module.table || module.isCell) repeated.add(module.name);
    else {
      const detail = `Module ${quote(module.name)} is defined twice (the first is on line ${earlier.line}). Remove one.`;
      throw inputError('duplicate-name', detail, module.line);
    }
  }
  if (modules.size === 0) throw inputError('empty-file', 'The file holds no Verilog module.');
  const warnings: string[] = [];
  if (tokens.included.size > 0)
    warnings.push(`Included files are not read: ${listSome([...tokens.included])}.`);
  if (repeated.size > 0)
    warnings.push(`Cells defined twice, of which the first is used: ${listSome([...repeated])}.`);
  return { modules, budget, warnings };
}

function parseModule(tokens: Tokens): Module {
  if (!tokens.atOneOf(OPENINGS)) throw tokens.unexpected('"module" (keywords are in lower case)');
  const { line, inCellDefinition } = tokens;
  const closing = tokens.take() === 'primitive' ? 'endprimitive' : 'endmodule';
  const module = { ...emptyModule(tokens.name(), line), isCell: inCellDefinition };
  try {
    new ModuleParser(tokens, module).parse(closing);
  } catch (error) {
    if (!(error instanceof FaultlineError)) throw error;
    module.problem = error;
    for (; !tokens.at(closing); tokens.next()) {
      if (tokens.atEnd() || tokens.atOneOf(OPENINGS)) throw error;
      if (tokens.atName()) module.uses.add(tokens.text);
    }
  }
  tokens.next();
  if (tokens.accept(':')) tokens.name();
  return module;
}
