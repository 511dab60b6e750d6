import { inputError } from '../../../common/errors.ts';
import { listSome, quote } from '../../../common/wording.ts';
import { hasBody } from './design.ts';
import type { Module } from './syntax.ts';

/**
 * The module called `wanted`, or else the one that nothing instantiates. Test benches, declarations and cell
 * models yield to any other; `unused` lists the other modules that were passed over.
 */
export function chooseTop(modules: Map<string, Module>, wanted?: string): { top: Module; unused: string[] } {
  const all = [...modules.values()].filter(({ table }) => !table);
  const names = (list: Module[]): string[] => list.map(({ name }) => name);
  if (wanted !== undefined || all.length === 0) {
    const top = all.find(({ name }) => name === wanted);
    if (top) return { top, unused: [] };
    const detail =
      all.length > 0
        ? `There is no module ${quote(wanted ?? '')}. Set top to one of ${listSome(names(all), 20)}.`
        : 'The file holds only user-defined primitives. Send it as a library, beside a netlist.';
    throw inputError('unknown-top', detail);
  }
  const designs = prefer(all, ({ ports }) => ports.length > 0);
  const used = new Set(designs.flatMap(({ name, uses }) => [...uses].filter((each) => each !== name)));
  const roots = prefer(
    prefer(
      prefer(designs, ({ name }) => !used.has(name)),
      hasBody,
    ),
    ({ isCell }) => !isCell,
  );
  // Cell models that share the file instantiate nothing but primitives, and a design seldom does.
  const likely = prefer(
    prefer(roots, ({ name }) => name.toLowerCase() !== 'dff'),
    ({ uses }) => [...uses].some((name) => !name.startsWith('_') && !modules.get(name)?.table),
  );
  if (likely.length === 1)
    return { top: likely[0], unused: names(roots.filter((root) => root !== likely[0])) };
  const remedy = likely.every(({ isCell }) => isCell)
    ? 'If the file is a cell library, send it as one; otherwise set'
    : 'Set';
  throw (
    likely.find(({ problem }) => problem)?.problem ??
    inputError(
      'ambiguous-top',
      `Several modules could be the top: ${listSome(names(likely), 20)}. ${remedy} top to one of them.`,
    )
  );
}

/** The modules that pass, or all if none does. */
function prefer(modules: Module[], passes: (module: Module) => boolean): Module[] {
  const passed = modules.filter(passes);
  return passed.length > 0 ? passed : modules;
}
