/** A Verilog-2001 testbench that applies the patterns, compares, and ends with `$fatal` after a mismatch. */
import { inputError } from '../../../common/errors.ts';
import { chainNotes } from '../chain-note.ts';
import { type Listing, type PatternWriter, wrap } from '../listing.ts';
import { connections, identifier, stateAccess } from './design.ts';

/** Simulators limit the length of one number. */
const LITERAL_BITS = 1024;

export const testbenchWriter: PatternWriter = {
  name: 'verilog',
  extension: 'v',
  mediaType: 'text/plain',
  write(listing) {
    const { netlist, points } = listing.pinout;
    if (netlist.inputs.length > 0 && points.length > 0) return testbench(listing);
    throw inputError(
      'unsupported',
      'A testbench needs an input to drive and a point to observe. Choose another format.',
    );
  },
};

const indent = (lines: string[], depth: number): string[] => lines.map((line) => '  '.repeat(depth) + line);

function* testbench(listing: Listing): Iterable<string> {
  const { pinout, stimulus, patterns } = listing;
  const { netlist, columns, points } = pinout;
  const [inputs, outputs] = [netlist.inputs.length, netlist.outputs.length];
  const stored = columns.length - inputs;
  const { loads, captures } = stored > 0 ? stateAccess(netlist) : { loads: [], captures: [] };
  const { ports, inouts } = connections(netlist);
  yield '// Compile this with the netlist and its cell models. It prints PASS, or the mismatches and FAIL.';
  yield* chainNotes(netlist, stimulus, '//');
  yield 'module faultline_testbench;';
  yield '  parameter SETTLE = 1000;';
  yield `  reg [0:${inputs - 1}] applied;`;
  yield `  wire [0:${inputs - 1}] driven = applied;`;
  if (outputs > 0) yield `  wire [0:${outputs - 1}] response;`;
  if (stored > 0) yield `  reg [0:${stored - 1}] state, next;`;
  yield `  reg [0:${points.length - 1}] observed;`;
  yield '  integer pattern = 0, mismatches = 0, point;';
  yield* indent(inouts, 1);
  yield `  ${identifier(netlist.name)} dut (`;
  yield* wrap(
    ports.map((port, index) => (index < ports.length - 1 ? `${port},` : port)),
    '    ',
  );
  yield '  );';
  yield* indent([...loads, ...frameTask(listing, captures), ...checkTask(listing), ...pointNames(points)], 1);

  yield '  initial begin';
  for (const { launch, values, expected } of patterns()) {
    yield `    check(${[launch, values, expected].filter(Boolean).map(literal).join(', ')});`;
  }
  yield '    if (mismatches != 0) $fatal(1, "FAIL: %0d mismatches", mismatches);';
  yield '    else $display("PASS: %0d patterns", pattern);';
  yield '    $finish;';
  yield '  end';
  yield 'endmodule';
}

/** Applies the inputs with the clocks at rest, and then pulses those that are asked for. */
function frameTask(
  { pinout: { netlist, columns, clocks, sequential } }: Listing,
  captures: string[],
): string[] {
  const stored = columns.length > netlist.inputs.length;
  const rest = clocks.map(({ input, idle }) => `applied[${input}] = 1'b${idle};`);
  const parts = [netlist.outputs.length > 0 && 'response', stored && 'next'].filter(Boolean);
  const observe = [...captures, `observed = {${parts.join(', ')}};`];
  const pulse = clocks.length > 0 ? ['applied = values;', '#SETTLE;'] : [];
  const setUp = ['applied = values;', ...rest, '#SETTLE;'];
  const steps = sequential ? [...setUp, ...observe, ...pulse] : [...setUp, ...pulse, ...observe];
  return [
    `task frame(input [0:${netlist.inputs.length - 1}] values);`,
    '  begin',
    ...indent([...steps, ...rest, '#SETTLE;'], 2),
    '  end',
    'endtask',
  ];
}

function checkTask({ pinout: { netlist, columns, points }, stimulus }: Listing): string[] {
  const inputs = netlist.inputs.length;
  const stored = columns.length > inputs;
  const launch = stimulus.launch ? `input [0:${inputs - 1}] launch, ` : '';
  const steps = [
    stored && `state = values[${inputs}:${columns.length - 1}];`,
    launch && 'frame(launch);',
    launch && stored && 'state = next;',
    `frame(values[0:${inputs - 1}]);`,
    `for (point = 0; point < ${points.length}; point = point + 1)`,
    "  if (expected[point] !== 1'bx && observed[point] !== expected[point]) begin",
    '    mismatches = mismatches + 1;',
    '    write_name(point);',
    '    $display(" is %b, not %b, in pattern %0d", observed[point], expected[point], pattern);',
    '  end',
    'pattern = pattern + 1;',
  ];
  return [
    `task check(${launch}input [0:${columns.length - 1}] values, input [0:${points.length - 1}] expected);`,
    '  begin',
    ...indent(steps.filter(Boolean) as string[], 2),
    '  end',
    'endtask',
  ];
}

function pointNames(points: string[]): string[] {
  const text = (name: string): string => name.replace(/["\\]/g, '\\$&').replace(/[^ -~]/g, '?');
  const cases = points.map((name, point) => `    ${point}: $write("%s", "${text(name)}");`);
  return ['task write_name(input integer index);', '  case (index)', ...cases, '  endcase', 'endtask'];
}

function literal(text: string): string {
  const parts: string[] = [];
  for (let at = 0; at < text.length; at += LITERAL_BITS) {
    const bits = text.slice(at, at + LITERAL_BITS);
    parts.push(`${bits.length}'b${bits}`);
  }
  return parts.length > 1 ? `{${parts.join(', ')}}` : parts[0];
}
