import { writeAgm } from '../../formats/netlists/agm/write.ts';
import { columnNames, observationNames } from '../../netlist/netlist.ts';
import { defineFile, defineRows } from '../download.ts';
import type { Columns, Rows } from '../rows.ts';
import { lastValue, type NetlistContext } from './context.ts';

/** The first two are set by a pattern, and the last two are observed. */
export const COLUMN_ROLES = ['input', 'flip-flop', 'output', 'next-state'] as const;

export interface ColumnRow {
  /** The position among the pattern's values, or among its responses. */
  index: number;
  name: string;
  role: (typeof COLUMN_ROLES)[number];
}

export const COLUMN_CSV: Columns<ColumnRow> = { columns: ['index', 'name', 'role'] };

export interface ColumnOptions {
  mode?: 'scan' | 'sequential';
  /** List the observation points instead. */
  responses?: boolean;
}

const remembered = lastValue<string[]>();

/** What a pattern file must give, in the order of a file without names. */
export const columnRows = defineRows(
  import.meta.url,
  'columns',
  ({ design: { netlist } }: NetlistContext, { mode, responses = false }: ColumnOptions): Rows<ColumnRow> => {
    const names = remembered(netlist, responses, () =>
      responses ? observationNames(netlist) : columnNames(netlist),
    );
    const ports = (responses ? netlist.outputs : netlist.inputs).length;
    return {
      ...COLUMN_CSV,
      total: mode === 'sequential' ? ports : names.length,
      at: (index) => ({
        index,
        name: names[index],
        role: COLUMN_ROLES[2 * Number(responses) + Number(index >= ports)],
      }),
    };
  },
);

/** The netlist as SSBDDs, for Turbo Tester. */
export const netlistFile = defineFile(
  import.meta.url,
  'netlist',
  [{ name: 'agm', extension: 'agm', mediaType: 'text/plain' }],
  ({ design }: NetlistContext, { level }: { level?: 'region' | 'gate' }) => writeAgm(design.netlist, level),
);
