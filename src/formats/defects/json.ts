/** `{"cells": [{"cell", "inputs", "defects": […]}], "bridges": […], "conditions": […]}`; each list may be left out. */

import { inputError } from '../../common/errors.ts';
import { quote } from '../../common/wording.ts';
import type { DefectFile } from '../../faults/defects/defect-file.ts';
import type { Format } from '../format.ts';
import { parseJson } from '../json.ts';
import { Collector, type Fields } from './collector.ts';

/** The key under which each object is given its line. */
const LINE = ' line';

/** The fields that may be lists of words. */
const LISTS = ['inputs', 'vectors'];

type Entry = Record<string, unknown> & { [LINE]: number };

export const json: Format<DefectFile> = {
  name: 'json',
  recognises: ({ text }) => /^\s*[{[]/.test(text),
  read({ text }) {
    const collector = new Collector();
    const file = entryOf(parseWithLines(text), 'The file', 1, ['cells', 'bridges', 'conditions']);
    for (const cell of entriesOf(file, 'cells', ['cell', 'inputs', 'defects'])) addCell(collector, cell);
    for (const bridge of entriesOf(file, 'bridges', ['nets', 'type', 'probability'])) {
      const { nets, ...others } = bridge;
      if (!Array.isArray(nets) || nets.length !== 2)
        throw badField('"nets" must be a list of two names.', bridge);
      collector.addBridge(fieldsOf({ ...others, net1: nets[0], net2: nets[1] }), bridge[LINE]);
    }
    for (const condition of entriesOf(file, 'conditions', ['site', 'value', 'when', 'name', 'probability']))
      collector.addCondition(fieldsOf(condition), condition[LINE]);
    return collector.finish();
  },
};

function addCell(collector: Collector, cell: Entry): void {
  const { defects, ...others } = cell;
  if (!defects) throw badField('A cell needs "defects".', cell);
  const common = fieldsOf(others);
  for (const defect of entriesOf(cell, 'defects', ['name', 'output', 'vectors', 'function', 'probability'])) {
    const { name, ...fields } = fieldsOf(defect);
    if (!name) throw badField('A defect needs a "name".', defect);
    if (!defect.vectors && !fields.function)
      throw badField(
        'A defect needs "vectors" or a "function". One that nothing exposes has "vectors": [].',
        defect,
      );
    collector.addCellDefect({ ...common, ...fields, defect: name }, defect[LINE]);
  }
}

const badField = (detail: string, entry: Entry): Error => inputError('bad-field', detail, entry[LINE]);

function entryOf(value: unknown, what: string, line: number, fields: string[]): Entry {
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    throw inputError('bad-field', `${what} must be an object, with fields among ${fields.join(', ')}.`, line);
  const entry = value as Entry;
  const stray = Object.keys(entry).find((key) => key !== LINE && key !== 'comment' && !fields.includes(key));
  if (stray === undefined) return entry;
  throw inputError(
    'unknown-field',
    `There is no field ${quote(stray)} here. Use ${fields.join(', ')}.`,
    entry[LINE],
  );
}

function entriesOf(parent: Entry, name: string, fields: string[]): Entry[] {
  const list = parent[name] ?? [];
  if (!Array.isArray(list)) throw badField(`${quote(name)} must be a list.`, parent);
  return list.map((item) => entryOf(item, `Each of ${quote(name)}`, parent[LINE], fields));
}

function fieldsOf(entry: Entry): Fields {
  const fields: Fields = {};
  for (const [name, value] of Object.entries(entry)) {
    if (value === null || name === LINE || name === 'comment') continue;
    const isList = LISTS.includes(name);
    const words = isList && Array.isArray(value) ? value : [value];
    if (!words.every((word) => typeof word === 'string' || (!isList && typeof word === 'number')))
      throw badField(
        `${quote(name)} must be ${isList ? 'a list of strings' : 'a string or a number'}.`,
        entry,
      );
    fields[name] = words.join(' ').trim() || undefined;
  }
  return fields;
}

/** `JSON.parse` tells no positions, so each object's line is written into it first, as its last field. */
function parseWithLines(text: string): unknown {
  parseJson(text);
  const parts: string[] = [];
  const opened: number[] = [];
  let [copied, line, isEmpty] = [0, 1, false];
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if (char === '\n') line++;
    else if (char === '{') opened.push(line);
    else if (char === '"') for (at++; text[at] !== '"'; ) at += text[at] === '\\' ? 2 : 1;
    else if (char === '}') {
      parts.push(text.slice(copied, at), `${isEmpty ? '' : ','}"${LINE}":${opened.pop()}`);
      copied = at;
    }
    if (char > ' ') isEmpty = char === '{';
  }
  return JSON.parse(parts.join('') + text.slice(copied));
}
