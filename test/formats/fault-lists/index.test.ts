import { describe, expect, it } from 'vitest';
import { equivalenceClasses } from '../../../src/faults/collapse.ts';
import { faultName, pickFaults } from '../../../src/faults/fault-set.ts';
import { FAULT_LISTS } from '../../../src/faults/lists.ts';
import { STATUS } from '../../../src/faults/status.ts';
import { bindFaultList, readFaultList, writeFaultList } from '../../../src/formats/fault-lists/index.ts';
import { InputFile } from '../../../src/formats/text.ts';
import { benchOf, netlistOf, randomCircuit } from '../../support/circuits.ts';
import { corpusFile, corpusNames, corpusNetlist, describeCorpus } from '../../support/corpus.ts';
import { fuzz } from '../../support/fuzz.ts';
import { BENCH, ISC, refusal } from '../netlists/samples.ts';

const adder = netlistOf(BENCH);

function bind(content, netlist = adder, model = 'stuck-at') {
  const { format, faultList } = readFaultList(
    content instanceof InputFile ? content : new InputFile(content),
  );
  const { faults, warnings } = bindFaultList(netlist, faultList, { id: 'list', model });
  const named = () => Array.from(faults.codes, (_, index) => faultName(netlist, faults, index));
  const names = () =>
    named()
      .map(({ site, type }) => `${site} ${type}`)
      .join(', ');
  return { format, count: faultList.count, codes: faults.codes, warnings, names };
}

const written = (format, netlist, faults, status = new Uint8Array(faults.codes.length)) =>
  [...writeFaultList(format, netlist, faults, status)].join('');

const FOUR = 'a/PI sa0, both/I2 sa1, carry/Q sa0, carry/Q sa1';
const SAMPLES = [
  ['hope', '* four faults\na /0\nb->both /1\ncarry /0 /1\n'],
  ['fau', 'a S-A-0 UNDETECTED (UNTESTED)\n= both/I2 S-A-1\ncarry/Q S-A-0 DETECTED\ncarry/Q S-A-1\n'],
  ['tetramax', '// four faults\nsa0 DS a\nsa1 -- both/IN1 (NAND)\nsa0 NO \\carry /Q\nsa1 AN carry/Q\n'],
  [
    'tessent',
    'type code pin_pathname\n---- ---- ---\n0 DS /a\n1 EQ /both/IN1\n0 AU.TC "/carry/Q"\n1 UO /carry/Q\n',
  ],
  [
    'tessent',
    `FaultInformation {\n version : 1;\n FaultType (Stuck) {\n  FaultList {\n   Format : Identifier, Class, Location;
    Instance ("") {\n 0, DS, "/a";\n 1, EQ, "/both/IN1";\n }\n Instance ("/carry") {\n 0, UC, "/Q";\n 1, UC, "Q";\n }\n}\n}\n}\n`,
  ],
  ['csv', 'a/PI,sa0\nboth/I2,sa1\ncarry/Q,sa0\ncarry/Q,sa1\n'],
  ['csv', 'sep=;\nindex;Type;Site\n0;sa0;"a/PI"\n;;\n1; sa1; both/I2\n2;SA0;carry/Q\n3;sa1;carry/Q\n'],
];

describe.each(SAMPLES)('%s sample %#', (format, sample) => {
  it('is recognised and bound', () => {
    expect(bind(sample)).toMatchObject({ format, count: 4, warnings: [] });
    expect(bind(sample).names()).toBe(FOUR);
  });

  it('reads the same as people save it', () => {
    const windows = Buffer.from(`\ufeff\n${sample}`.replaceAll('\n', ' \r\n\r\n'), 'utf16le');
    for (const saved of [windows, sample.trimEnd(), sample.toUpperCase()])
      expect(bind(saved).names()).toBe(FOUR);
  });

  it('is read or refused when damaged, never a crash', () => {
    const { accepted, refused } = fuzz(sample, (file) => bind(file));
    expect(Math.min(accepted, refused)).toBeGreaterThan(0);
  });
});

describe.each(['hope', 'fau', 'tetramax', 'tessent', 'csv'])('written as %s', (format) => {
  it.each(['stuck-at', 'transition'])('%s faults read back', (model) => {
    for (let seed = 0; seed < 12; seed++) {
      const netlist = randomCircuit(seed, { flipFlops: 2, cells: seed > 3, unknowns: seed > 7 });
      const pins = FAULT_LISTS.pins(netlist, model);
      expect(bind(written(format, netlist, pins), netlist, model)).toMatchObject({
        format,
        codes: pins.codes,
        warnings: [],
      });

      const classes = equivalenceClasses(netlist, model);
      const collapsed = FAULT_LISTS.collapsed(netlist, model);
      const { codes } = bind(written(format, netlist, collapsed), netlist, model);
      expect(codes.map((code) => classes[code])).toEqual(collapsed.codes);
    }
  });

  it('keeps odd names', () => {
    const netlist = netlistOf(
      'aag 3 2 0 2 1\n2\n4\n6\n3\n6 2 5\ni0 my input, [0]\ni1 *b*\no0 #1/PI\no1 my input, [0]\n',
    );
    const pins = FAULT_LISTS.pins(netlist);
    expect(bind(written(format, netlist, pins), netlist).codes).toEqual(pins.codes);
  });
});

it.each([
  ['hope', 'a /0\nb->both /1\nsum /1\n'],
  ['fau', 'a/PI S-A-0 DETECTED\nboth/I2 S-A-1 REDUNDANT\nsum/PO S-A-1 UNDETECTED\n'],
  ['tetramax', 'sa0 DS a\nsa1 UR both/IN1\nsa1 NO sum\n'],
  ['tessent', 'type code pin_pathname\n---- ---- ------------\n0 DS /a\n1 RE /both/IN1\n1 UO /sum\n'],
  ['csv', 'site,type,status\na/PI,sa0,detected\nboth/I2,sa1,redundant\nsum/PO,sa1,undetected\n'],
])('spells sites and statuses as %s does', (format, text) => {
  const faults = pickFaults(FAULT_LISTS.pins(adder), [0, 23, 39]);
  const status = Uint8Array.of(STATUS.detected, STATUS.redundant, STATUS.undetected);
  expect(written(format, adder, faults, status).replace(/ +/g, ' ')).toBe(text);
});

it('refuses to write faults within cells under the names of pins', () => {
  expect(() => writeFaultList('hope', adder, FAULT_LISTS.ssbdd(adder), new Uint8Array(99))).toThrow(
    /within cells/,
  );
  expect(() => writeFaultList('isc', adder, FAULT_LISTS.pins(adder), new Uint8Array(99))).toThrow(
    /Use one of/,
  );
});

it("takes an .isc file's markers, which are its collapsed faults", () => {
  const netlist = netlistOf(ISC);
  const classes = equivalenceClasses(netlist);
  const listed = bind(ISC, netlist).codes.map((code) => classes[code]);
  expect(listed.sort()).toEqual(FAULT_LISTS.collapsed(netlist).codes);
});

it('finds the branch to an output under each of its spellings, and both pins of a gate that reads a net twice', () => {
  const netlist = benchOf('a', 'y z', 'y = NOT(a); z = AND(y, y)');
  expect(bind('y->y_PO /0\ny->PRIMARY_OUTPUT /1', netlist).names()).toBe('y/PO sa0, y/PO sa1');
  expect(bind('y /0\ny /0\ny->z /1\ny->z /1', netlist).names()).toBe('y/O sa0, y/PO sa0, z/I1 sa1, z/I2 sa1');
});

it('takes a flip-flop that another feeds for an output of the scan cut', () => {
  const netlist = benchOf('a', 'y', 'p = DFF(a); q = DFF(p); y = AND(p, q)');
  expect(bind('p /0\np /0\np->PRIMARY_OUTPUT /1', netlist).names()).toBe('p/Q sa0, q/D sa0, q/D sa1');
});

it('drops the apostrophe that guards a downloaded name from spreadsheets', () => {
  expect(bind("'-a/PI,sa0", benchOf('-a', 'y', 'y = NOT(-a)')).names()).toBe('-a/PI sa0');
});

it('grades a repeated fault once, and says so', () => {
  expect(bind('sum /0\nsum /0')).toMatchObject({
    codes: { length: 1 },
    warnings: [expect.stringMatching(/line 2/)],
  });
});

it('matches another spelling only where one site has it, and says so', () => {
  const netlist = benchOf('a', 'r[0] n N', 'r[0] = DFF(a); n = NOT(a); N = NOT(a); nn = NOT(a); NN = NOT(a)');
  expect(bind('R_0_/d S-A-0', netlist).warnings).toEqual([expect.stringMatching(/"R_0_\/d" as r\[0\]\/D/)]);
  expect(bind('N/O S-A-0', netlist).names()).toBe('N/O sa0');
  expect(refusal(() => bind('Nn/O S-A-0', netlist)).code).toBe('unknown-site');
});

it('holds a list to its fault model', () => {
  expect(bind('str DS a\nstf DS b', adder, 'transition').names()).toBe('a/PI str, b/PI stf');
  expect(bind('sa0 DS a', adder, 'transition').warnings).toEqual([expect.stringMatching(/slow to rise/)]);
  expect(refusal(() => bind('sa0 DS a\nstr DS a'))).toMatchObject({ code: 'fault-model-mismatch', line: 2 });
});

it.each([
  ['a /0\nghost /1\na->sum /0', 'unknown-site', 2, /"ghost", "a->sum"/],
  ['sa0 DS a\nsa0 DS both/I3', 'unknown-site', 2, /"both\/I3"/],
  ['a /0\nb /2', 'syntax', 2, /"b \/2"/],
  ['sa0 DS a\nsa2 DS a', 'unknown-fault-type', 2, /"sa2"/],
  ['a/PI,sa0\n"b/PI,sa0', 'syntax', 2, /quote/],
  ['site,type\n', 'empty-file', undefined, /no fault/],
  [BENCH, 'unknown-format', 1, /none of the formats/],
])('refuses %j', (text, code, line, message) => {
  expect(refusal(() => bind(text))).toEqual({ code, line, message: expect.stringMatching(message) });
});

describeCorpus('the lists of the corpus', () => {
  it('for ISCAS have one fault of each class of their netlist', () => {
    for (const name of corpusNames(/\.(flt|isc)$/).filter((list) => !/s400|s38417/.test(list))) {
      const bench = name
        .replace('faults/iscas89-flt', 'iscas89')
        .replace('isc/', 'iscas85/')
        .replace(/\w+$/, 'bench');
      const netlist = corpusNetlist(bench);
      const classes = equivalenceClasses(netlist);
      const { codes, warnings } = bind(corpusFile(name), netlist);
      expect(warnings, name).toEqual([]);
      expect(
        codes
          .map((code) => classes[code])
          .sort()
          .join(),
        name,
      ).toBe(FAULT_LISTS.collapsed(netlist).codes.join());
    }
  });

  it.each([
    ['faults/itc99-fau/b12.fau', 'itc99/b12.bench', 6306],
    ['faults/itc99-fau/b12.fau', 'edif/b12.edf', 6306],
    ['patterns/tessent/s9234_comb.faults', 'patterns/tessent/s9234_comb.v', 28132],
    ['patterns/tessent/faults.txt', 'patterns/tessent/s27_scan.v', 104],
  ])('%s binds to %s', (list, netlist, count) => {
    expect(bind(corpusFile(list), corpusNetlist(netlist))).toMatchObject({ count, codes: { length: count } });
  });
});
