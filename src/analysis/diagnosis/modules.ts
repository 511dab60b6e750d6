/** Diagnosis with no fault model: which cell is wrong for some of its input vectors, and then which library defect does that. */
import type { Crew } from '../../engine/threads/crew.ts';
import { siteName, sitesOf } from '../../faults/sites.ts';
import type { FailLog } from '../../formats/fail-logs/fail-log.ts';
import type { CellType } from '../../netlist/cell-type.ts';
import { outputIndex, typeOf } from '../../netlist/netlist.ts';
import { DEFAULT_LIMIT, type LogCounts, logCounts } from './diagnose.ts';
import { bindFailLog } from './evidence.ts';
import { type LocalVectors, localVectors, type Subject } from './local-vectors.ts';

/** A defect, and the vectors for which it makes the module's output wrong. */
export interface ModuleDefect {
  name: string;
  vectors: string[];
}

export interface ModuleOptions {
  /** The most modules that explain only part of the log. */
  limit?: number;
  /** The defects of one output of a cell type; undefined if the library lacks the type. */
  defectsOf?(type: CellType, output: number): ModuleDefect[] | undefined;
}

export interface Verdict {
  /** `firm`: critical under no passing pattern. `cleared`: each failing vector also passes. */
  suspicion: 'firm' | 'conditional' | 'cleared';
  /** The failing patterns whose vector never passes, and those whose vector does. */
  explained: number;
  contradictions: number;
  failingVectors: string[];
  passingVectors: string[];
  /** The library's defects that fail for every failing vector and for no passing one. */
  defects?: string[];
  /** The vectors that some of those defects fail for, and not all. */
  separatingVectors?: string[];
}

export interface ModuleSuspect extends Verdict {
  site: string;
  cellType: string;
  inputs: string[];
  rank: number;
  /** Whether it explains every failing pattern. */
  exact: boolean;
}

export interface ModuleDiagnosis extends LogCounts {
  modules: ModuleSuspect[];
  warnings: string[];
}

/** A vector with an X may stand for different ones in the chip, so it contradicts nothing and picks no defect. */
export function judgeModule(vectors: LocalVectors, library?: ModuleDefect[]): Verdict {
  const where = (outcome: 'failing' | 'passing'): string[] =>
    [...vectors].flatMap(([vector, counts]) => (counts[outcome] > 0 ? vector : [])).sort();
  const [failingVectors, passingVectors] = [where('failing'), where('passing')];
  const isKnown = (vector: string): boolean => !vector.includes('X');
  let explained = 0;
  let contradictions = 0;
  for (const [vector, { failing, passing }] of vectors) {
    if (passing > 0 && isKnown(vector)) contradictions += failing;
    else explained += failing;
  }
  const suspicion = explained === 0 ? 'cleared' : passingVectors.length === 0 ? 'firm' : 'conditional';
  const verdict: Verdict = { suspicion, explained, contradictions, failingVectors, passingVectors };
  if (!library) return verdict;

  const fitting = library
    .map(({ name, vectors }) => ({ name, wrong: new Set(vectors) }))
    .filter(({ wrong }) => wrong.size > 0 && !passingVectors.some((vector) => wrong.has(vector)))
    .filter(({ wrong }) => failingVectors.filter(isKnown).every((vector) => wrong.has(vector)));
  const activating = new Set(fitting.flatMap(({ wrong }) => [...wrong]));
  return {
    ...verdict,
    defects: fitting.map(({ name }) => name),
    separatingVectors: [...activating]
      .filter((vector) => fitting.some(({ wrong }) => !wrong.has(vector)))
      .sort(),
  };
}

export function diagnoseModules(
  subject: Subject,
  log: FailLog,
  { limit = DEFAULT_LIMIT, defectsOf }: ModuleOptions = {},
  crew?: Crew,
): ModuleDiagnosis {
  const { netlist } = subject.design;
  const evidence = bindFailLog(netlist, subject.stimulus, log);
  const suspects = [...localVectors(subject, evidence, crew)].flatMap(([site, vectors]) => {
    if (![...vectors.values()].some(({ failing }) => failing > 0)) return [];
    const pin = sitesOf(netlist).pin[site];
    const type = typeOf(netlist, netlist.pinCell[pin]);
    const verdict = judgeModule(vectors, defectsOf?.(type, outputIndex(netlist, pin)));
    const exact = verdict.explained === evidence.failures.size;
    return {
      site: siteName(netlist, site),
      cellType: type.name,
      inputs: type.inputs,
      rank: 1,
      exact,
      ...verdict,
    };
  });
  suspects.sort(likelierFirst);
  // Faulty modules can mask each other, so the cleared ones stay in if no one module explains it all.
  const exact = suspects.filter(({ exact }) => exact).length;
  const modules = suspects
    .filter(({ suspicion }) => exact === 0 || suspicion !== 'cleared')
    .slice(0, exact + limit);
  for (let at = 1; at < modules.length; at++)
    modules[at].rank = modules[at - 1].rank + Number(likelierFirst(modules[at - 1], modules[at]) !== 0);
  return { ...logCounts(evidence), modules, warnings: evidence.warnings };
}

function likelierFirst(a: Verdict, b: Verdict): number {
  const lacksDefect = ({ defects }: Verdict): number => Number(defects?.length === 0);
  return b.explained - a.explained || a.contradictions - b.contradictions || lacksDefect(a) - lacksDefect(b);
}
