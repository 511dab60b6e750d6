import { inputError } from '../../../common/errors.ts';
import { quote } from '../../../common/wording.ts';
import { forEachLine } from '../../text.ts';

export interface AgmVariable {
  name: string;
  /** `i` input, `o` output, `c` constant, `d` delayed by a clock cycle. */
  flags: string;
  /** A constant's. */
  value?: 0 | 1;
  graph?: { length: number; nodes: AgmNode[]; line: number };
  line: number;
}

export interface AgmNode {
  variable: number;
  inverted: boolean;
  /** For a literal of 0 and of 1, the next node of the graph; 0 leaves it with the literal's value. */
  successors: [number, number];
  line: number;
}

/** These match a line whose runs of blanks are single, without its name. */
const VARIABLE = /^VAR# ?(\d+) ?: ?\(([a-z_ ]*)\)/i;
const GRAPH = /^GRP# ?\d+ ?: ?BEG ?= ?\d+ ?, ?LEN ?= ?(\d+)/i;
const NODE = /^\d+ (\d+) ?: ?\(([a-z_ ]*)\) ?\( ?(\d+) (\d+) ?\) ?V ?= ?(\d+)/i;

/** The variables of a structural model, by index. */
export function parseAgm(text: string): Map<number, AgmVariable> {
  const variables = new Map<number, AgmVariable>();
  let latest: AgmVariable | undefined;
  let statistics: { row: string; line: number } | undefined;
  forEachLine(text, (raw, line) => {
    const [, before, name = '', after] = /^([^";]*)(?:"([^"]*)")?([^;]*)/.exec(raw) as string[];
    const row = `${before} ${after}`.replace(/\s+/g, ' ').trim();
    if (!row && !name) return;
    const [variable, graph, node] = [VARIABLE, GRAPH, NODE].map((pattern) => pattern.exec(row));
    if (/^STAT#/i.test(row)) statistics = { row, line };
    else if (/^MODE#/i.test(row)) checkMode(row.slice(5).trim(), line);
    else if (variable && !variables.has(Number(variable[1]))) {
      const value = /\bVAL ?= ?([01])$/i.exec(row)?.[1];
      latest = { name: name || `v${variable[1]}`, flags: variable[2].toLowerCase(), line };
      if (value) latest.value = value === '1' ? 1 : 0;
      variables.set(Number(variable[1]), latest);
    } else if (graph && latest && !latest.graph) latest.graph = { length: Number(graph[1]), nodes: [], line };
    else if (node && latest?.graph?.nodes.length === Number(node[1])) {
      const [zero, one, read] = node.slice(3).map(Number);
      latest.graph.nodes.push({
        variable: read,
        inverted: /i/i.test(node[2]),
        successors: [zero, one],
        line,
      });
    } else {
      const detail = `Cannot read ${quote(raw.trim())}. Expected a new VAR#, its GRP#, or the graph's next node.`;
      throw inputError('syntax', detail, line);
    }
  });
  if (statistics) checkCounts([...variables.values()], statistics.row, statistics.line);
  return variables;
}

function checkMode(mode: string, line: number): void {
  if (mode.toUpperCase() === 'STRUCTURAL') return;
  throw inputError(
    'not-structural',
    `The model's mode is ${quote(mode)}. Only STRUCTURAL models have gates.`,
    line,
  );
}

/** Writers order the counts differently, so they go by their words. */
function checkCounts(variables: AgmVariable[], row: string, line: number): void {
  const found = {
    Nods: variables.reduce((sum, { graph }) => sum + (graph?.nodes.length ?? 0), 0),
    Vars: variables.length,
    Grps: variables.filter(({ graph }) => graph).length,
  };
  for (const [word, count] of Object.entries(found)) {
    const announced = new RegExp(`\\b(\\d+) ?${word}`, 'i').exec(row)?.[1];
    if (announced !== undefined && Number(announced) !== count) {
      const detail = `STAT# announces ${Number(announced)} ${word}, but the file has ${count}. Is it complete?`;
      throw inputError('truncated', detail, line);
    }
  }
}
