import type { Library } from '../../netlist/library.ts';
import type { Format } from '../format.ts';

/** `name` is the library's, for a format that gives none. */
export type LibraryFormat = Format<Library, { name?: string }>;
