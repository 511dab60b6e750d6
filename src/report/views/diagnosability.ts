import { blocksOf } from '../../analysis/diagnosis/blocks.ts';
import { adviseCheckpoints, type Checkpoint } from '../../analysis/diagnosis/checkpoints.ts';
import {
  type Codewords,
  codewordsOf,
  type Diagnosability,
  diagnosabilityOf,
  pointsReached,
  suspectGroups,
} from '../../analysis/diagnosis/diagnosability.ts';
import { pointNamed } from '../../analysis/diagnosis/evidence.ts';
import { Pinout } from '../../patterns/pinout.ts';
import { defineRows } from '../download.ts';
import type { Columns, Rows } from '../rows.ts';
import { lastValue, type NetlistContext } from './context.ts';

interface DiagnosabilityOptions {
  failing?: string[];
  observationPoints?: number;
  target?: number;
}

export interface GroupRow {
  size: number;
  blocks: string[];
  outputs: string[];
}

/** What a JSON page has beside its groups. */
export interface DiagnosabilityPage {
  summary: Diagnosability;
  advice: (Omit<Checkpoint, 'block'> & { site: string })[];
}

export const GROUP_CSV: Columns<GroupRow> = {
  columns: ['size', 'blocks', 'outputs'],
  cells: ({ size, blocks, outputs }) => [size, blocks.join(' '), outputs.join(' ')],
};

export const ADVISED_POINTS = { usual: 5, most: 1000 };

const knownCodewords = lastValue<Codewords>();
const knownRows = lastValue<Rows<GroupRow>>();

export const diagnosabilityRows = defineRows(
  import.meta.url,
  'diagnosability',
  (context: NetlistContext, options: DiagnosabilityOptions) =>
    knownRows(
      context.design,
      JSON.stringify([options.failing, options.observationPoints, options.target]),
      () => groupRows(context, options),
    ),
);

function groupRows(
  { design, crew }: NetlistContext,
  { failing, observationPoints, target }: DiagnosabilityOptions,
): Rows<GroupRow> {
  const blocks = blocksOf(design.netlist);
  const pinout = new Pinout(design.netlist, false);
  const codewords = knownCodewords(design, undefined, () => codewordsOf(blocks, crew));
  const groups = failing
    ? suspectGroups(
        blocks,
        codewords,
        failing.map((name) => pointNamed(pinout, name)),
      )
    : codewords.groups;
  const count = observationPoints ?? (target === undefined ? ADVISED_POINTS.usual : ADVISED_POINTS.most);
  const advice = adviseCheckpoints(blocks, codewords.groups, { count, target }, crew);
  const extra: DiagnosabilityPage = {
    summary: diagnosabilityOf(blocks, codewords),
    advice: advice.map(({ block, ...effect }) => ({ site: blocks.name(block), ...effect })),
  };
  const at = (position: number): GroupRow => ({
    size: groups[position].length,
    blocks: Array.from(groups[position], (block) => blocks.name(block)),
    outputs: pointsReached(blocks, groups[position][0]).map((point) => pinout.points[point]),
  });
  return { ...GROUP_CSV, total: groups.length, at, extra };
}
