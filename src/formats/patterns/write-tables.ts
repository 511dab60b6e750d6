import { stringify } from 'csv-stringify/sync';
import { LAUNCH_SUFFIX } from '../../patterns/pattern-file.ts';
import { chainNotes, describeChains } from './chain-note.ts';
import { NEEDS_APOSTROPHE } from './csv.ts';
import type { Listing, PatternWriter } from './listing.ts';

function headingsOf({ pinout: { netlist, columns, points }, stimulus }: Listing): string[] {
  const launch = stimulus.launch ? netlist.inputs.map(({ name }) => name + LAUNCH_SUFFIX) : [];
  return [...launch, ...columns, ...points];
}

export const csvWriter: PatternWriter = {
  name: 'csv',
  extension: 'csv',
  mediaType: 'text/csv',
  *write(listing) {
    // Where a spreadsheet splits at semicolons, these too would start a cell.
    const record = (cells: string[]): string => stringify([cells], { eof: false, quoted_match: /[;\t]/ });
    for (const note of chainNotes(listing.pinout.netlist, listing.stimulus, '#')) yield record([note]);
    yield record(headingsOf(listing).map((name) => (NEEDS_APOSTROPHE.test(name) ? `'${name}` : name)));
    for (const { launch, values, expected } of listing.patterns())
      yield (launch + values + expected).split('').join(',');
  },
};

export const jsonWriter: PatternWriter = {
  name: 'json',
  extension: 'json',
  mediaType: 'application/json',
  *write(listing) {
    const { pinout, stimulus } = listing;
    yield '{';
    yield `  "columns": ${JSON.stringify(headingsOf(listing))},`;
    if (stimulus.chains) yield `  "chains": ${JSON.stringify(describeChains(pinout.netlist, stimulus))},`;
    yield '  "patterns": [';
    let left = stimulus.source.count;
    for (const { launch, values, expected } of listing.patterns())
      yield `    "${launch}${values}${expected}"${--left > 0 ? ',' : ''}`;
    yield '  ]';
    yield '}';
  },
};
