import { chooseFormat } from '../format.ts';
import type { InputFile } from '../text.ts';
import type { FailLog } from './fail-log.ts';
import { json } from './json.ts';
import { tester } from './tester.ts';

const FAIL_LOG_FORMATS = [json, tester];

/** Reads a fail log, whose format is told from its content. */
export function readFailLog(file: InputFile): FailLog {
  return chooseFormat(FAIL_LOG_FORMATS, 'fail log', file).read(file);
}
