import { describe, expect, it } from 'vitest';
import { bindDefects } from '../../../src/formats/defects/bind.ts';
import { readDefects } from '../../../src/formats/defects/index.ts';
import { InputFile } from '../../../src/formats/text.ts';
import { allVectors, fileOf, graded, refusal } from '../../faults/defects/support.ts';
import { benchOf } from '../../support/circuits.ts';
import { fuzz } from '../../support/fuzz.ts';

const netlist = benchOf('a b c', 'y z', 'y=NAND(a,b); z=NOT(c)');

const CELL_ROWS = { 'y/O open': '00001100', 'y/O low': '11111100', 'y/O none': '00000000' };
const BRIDGE_ROWS = {
  'a/PI wired-and:c': '01010010',
  'a/PI wired-or:c': '00011010',
  'z/O dominant:y': '01010110',
};
const ALL_ROWS = { ...CELL_ROWS, ...BRIDGE_ROWS, 'y/I1 leak': '00010000' };

const SAMPLES = [
  [
    'json',
    ALL_ROWS,
    `{ "cells": [{ "cell": "NAND2", "inputs": ["I2", "I1"], "comment": "a {brace}, a \\"quote\\"", "defects": [
        { "name": "open", "vectors": ["01"], "probability": 0.5 },
        { "name": "low", "function": "0" },
        { "name": "none", "vectors": [] }] }],
      "bridges": [{ "nets": ["a", "c"] }, { "nets": ["y", "z"], "type": "dominant", "probability": 1e-3 }],
      "conditions": [{ "site": "y/I1", "value": 1, "when": "c & (b = 1)", "name": "leak" }] }`,
  ],
  [
    'csv',
    ALL_ROWS,
    `sep=;\nDefects of the design\nDefect;Cell;Vectors;Probability\nopen;NAND2;10;0,5\nlow;NAND2;'0x\nlow;NAND2;"-0"\nnone;NAND2;;
     ;;;\n# Bridges\nnet1;net2;type\na;c\ny;z;Dominant\n\nsite;value;when;name\ny/I1;sa1;"""c"" && b";leak`,
  ],
  ['pairs', BRIDGE_ROWS, '# neighbours\na c 0.5 # both types\ny,z,dominant,2e-3\n'],
  [
    'udfm',
    CELL_ROWS,
    `// shorts\nUDFM { version : 1; Properties { "library" : "own"; }\n UdfmType("intra") { Cell("NAND2") {
      Fault("open") { Test { StaticFault {"O":0;} Conditions {"I1":1; "I2":0;} } } /* a\n comment */
      Fault("low") { Test { StaticFault {"O":0;} Conditions {} } }
      Fault("none") { Test { StaticFault {"O":1;} Conditions {"I1":0;} } }
      Fault("slow") { Test { DelayFault {"O":0;} Conditions {"I1":10; "I2":11;} } } } } }`,
  ],
  [
    'udfm',
    CELL_ROWS,
    `Cell "NAND2" { Fault "open" { test { StaticFault "O"=0; Condition "I1"=1, "I2"=0; } }
      Fault "low" { test { StaticFault "O"=0; Condition "I1"=0,"I2"=- } test { StaticFault "O"=0; Condition "I2"=0 } }
      Fault "none" { } }`,
  ],
];

describe.each(SAMPLES)('%s', (format, rows, text) => {
  it('is recognised and read', () => {
    expect(readDefects(new InputFile(text)).format).toBe(format);
    expect(graded(netlist, text, allVectors(3)).rows).toEqual(rows);
  });

  it('gives only clear errors when damaged', () => {
    const { accepted, refused } = fuzz(
      text,
      (file) => bindDefects(netlist, readDefects(file).defects, 'id'),
      { runs: 300, seed: 1 },
    );
    expect(Math.min(accepted, refused)).toBeGreaterThan(0);
  });
});

it('a bridge with no type shares its probability between the two wired types', () => {
  const { bridges, warnings } = fileOf(SAMPLES[2][2]);
  expect(bridges.map(({ probability }) => probability)).toEqual([0.25, 0.25, 0.002]);
  expect(warnings).toEqual([expect.stringMatching(/^1 bridge with no type/)]);
});

it('a semicolon file has decimal commas', () => {
  expect(fileOf(SAMPLES[1][2]).cells[0].defects[0].probability).toBe(0.5);
});

it('a column that is not read is named', () => {
  expect(fileOf('net1,net2,type,probabilty\na,b,dominant,1').warnings).toEqual([
    expect.stringContaining('"probabilty"'),
  ]);
});

it('a delay test makes its defect not simulated', () => {
  const { result } = graded(netlist, SAMPLES[3][2], ['000']);
  expect(result.defects.notSimulated.first).toEqual([
    { site: 'NAND2', type: 'slow', reason: 'dynamic', count: 1, line: 8 },
  ]);
});

const when = (expression) => `site,value,when\ny,0,${expression}`;

it.each([
  [when('a &'), /ends too early/],
  [when('a b'), /lacks an operator before "b"/],
  [when('(a | b'), /lacks a closing parenthesis/],
  [when('a)'), /stray "\)"/],
  [when('a & | b'), /"\|" where a name should be/],
  [when('('.repeat(100_000)), /more than 50 levels/],
  ['site,value,when\ny,2,a', /Use 0, 1 or flip/],
  ['site,value,when\n,1,a', /no "site"/],
  ['#\nsite,value,if\ny,1,a', /needs the column "when"/],
  ['#\ncell,defect,vector\nAND2,d,11', /needs the column "vectors" or "function"/],
  ['cell,defect,vectors\nAND2,d,12', /"12" is no vector/],
  ['cell,defect,vectors\nAND2,d,10,11', /"11" has no heading/],
  ['net1,net2,probability\na,b,-1', /"-1" is no probability/],
  ['net1,net2,probability\na,b,1e999', /no probability/],
  ['a b\na c short', /"short" is no type of bridge/],
  ['a b\na', /is no bridge/],
  ['net1,net2\n#N/A,b', /spreadsheet's error/],
  ['{"bridges": [\n{"nets": ["a"]}]}', /list of two names/],
  ['{"bridges": [\n{"nets": ["a", "b"], "__proto__": 1}]}', /no field "__proto__"/],
  ['{"cells": [{"cell": "AND2", "defects": [\n{"name": "d"}]}]}', /needs "vectors" or a "function"/],
  ['{"cells": [{"cell": "AND2", "defects": [\n{"name": "d", "vectors": [11]}]}]}', /list of strings/],
  [
    '{"cells": [{"cell": "C", "defects": [{"name": "d", "vectors": [], "probability": 1},\n{"name": "d", "vectors": [], "probability": 2}]}]}',
    /probability 1 already/,
  ],
  ['{"bridges": [\n{nets}]}', /malformed/],
  ['UDFM {\nInstance("u1") {} }', /"Instance" stands where Cell should/],
  ['Cell("C") { Fault("f") {\nEncryptedTest {} } }', /encrypted/],
  ['Cell("C") { Fault("f") { Test {\nStaticFault {"Z":L;} } } }', /"Z" has the value "L"/],
  ['Cell("C") { Fault("f") {\nTest {', /ends within a block/],
])('bad file %# is refused at its line', (text, message) => {
  expect(refusal(() => fileOf(text))).toMatchObject({ line: 2, message: expect.stringMatching(message) });
});

it.each(['{}', 'net1,net2\n', 'UDFM {}'])('%j has no defect', (text) => {
  expect(refusal(() => fileOf(text)).code).toBe('empty-file');
});
