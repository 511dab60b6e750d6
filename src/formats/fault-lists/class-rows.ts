/** The rows `type class path` that TetraMAX and Tessent share. */
import { faultType, type ListedFault, rowError } from './fault-list.ts';

const ROW = /^(\w+)[\s,]+(?:[a-z][\w.]*|--)[\s,]+(?=[^\s,])/i;
/** In quotes; or one word, in which a Verilog escaped name may end with a blank before `/` or `[`. */
const PATH = /^"([^"]+)"|^(?:\\\S+ (?=[/[])|[^\s\\"])*(?:\\\S+)?/;

/** Whatever follows the path, such as the cell's type, is left out. */
export function readClassRow(row: string, example: string, line: number): ListedFault {
  const opening = ROW.exec(row);
  const [plain, quoted] = (opening && PATH.exec(row.slice(opening[0].length, 10_000))) ?? [];
  if (!opening || !plain) throw rowError(row, example, line);
  return { site: quoted ?? plain, ...faultType(opening[1], line), line };
}

/** A path as one word. */
export const pathWord = (path: string): string => (/\s/.test(path) ? `"${path}"` : path);
