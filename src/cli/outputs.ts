/** The `--write-…` flags. Each takes `FILE` or `FORMAT:FILE`, and saves one of the downloads there. */
import { accessSync, constants, createWriteStream, existsSync, statSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { type Command, Option } from 'commander';
import { requestError } from '../common/errors.ts';
import { quote } from '../common/wording.ts';
import type { FileFormat } from '../report/download.ts';
import type { DownloadName } from '../report/downloads.ts';
import type { Backend } from './backend.ts';
import { inFile } from './exit.ts';

export interface OutputFlag<Flags> {
  flag: string;
  description: string;
  download: DownloadName;
  /** The download's parameters, from the command's other flags. */
  parameters?(flags: Flags): object;
}

/** A download, and where it goes. */
export interface Output {
  download: DownloadName;
  parameters: object;
  path: string;
}

/** The flag of the commands that print a coverage. */
export const REPORT: OutputFlag<object> = {
  flag: '--report',
  download: 'jobs/:id/report',
  description: 'a report to look at, as one HTML page',
};

export const STANDARD_OUTPUT = '-';

/** Without a limit, JSON would be one page. */
export const ALL_ROWS = 2 ** 48;

export function addOutputFlags<Flags>(command: Command, table: OutputFlag<Flags>[]): Command {
  command.optionsGroup('Files (each as FILE or FORMAT:FILE; - is standard output, and .gz compresses):');
  for (const { flag, description } of table) command.option(`${flag} <FILE>`, description);
  return command;
}

/** The outputs that the flags ask for. It is called before any work, so that a slip costs no long run. */
export async function planOutputs<Flags extends object>(
  flags: Flags,
  table: OutputFlag<Flags>[],
): Promise<Output[]> {
  const outputs: Output[] = [];
  for (const { flag, download, parameters } of table) {
    const target = (flags as Record<string, string | undefined>)[new Option(flag).attributeName()];
    if (target === undefined) continue;
    const { DOWNLOADS } = await import('../report/downloads.ts');
    const { format, path } = parseTarget(target, DOWNLOADS[download].formats);
    const paging = format === 'json' && DOWNLOADS[download].formats.some(({ name }) => name === 'ndjson');
    outputs.push({
      download,
      path,
      parameters: { ...parameters?.(flags), format, ...(paging && { limit: ALL_ROWS }) },
    });
  }
  return outputs;
}

/** The format is the one named, or else the one of the file's extension, or else CSV, or else the first. */
export function parseTarget(
  target: string,
  formats: readonly FileFormat[],
): { format: string; path: string } {
  const [, named, path] = /^(?:([a-z][a-z0-9-]+):)?(.*)$/s.exec(target) as string[];
  if (named && !formats.some(({ name }) => name === named)) {
    const names = formats.map(({ name }) => name).join(', ');
    throw requestError(
      'unknown-format',
      `${quote(path)} cannot be written as ${quote(named)}. Use one of ${names}.`,
    );
  }
  checkWritable(path);
  const extension = extname(path.replace(/\.gz$/, '')).slice(1).toLowerCase();
  const implied =
    formats.find((format) => format.extension === extension) ?? formats.find(({ name }) => name === 'csv');
  return { format: named ?? (implied ?? formats[0]).name, path };
}

export function checkWritable(path: string): void {
  if (path === STANDARD_OUTPUT) return;
  let cause: string | undefined;
  try {
    accessSync(existsSync(path) ? path : dirname(path), constants.W_OK);
    if (statSync(path || '.', { throwIfNoEntry: false })?.isDirectory())
      cause = 'This is a directory. Name a file.';
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    cause = code === 'ENOENT' ? 'Its directory does not exist.' : `The file cannot be written (${code}).`;
  }
  if (cause) throw inFile(path, requestError('unwritable', cause));
}

/** Saves each output of the job or the netlist `id`. */
export async function writeOutputs(backend: Backend, id: string, outputs: Output[]): Promise<void> {
  for (const { download, parameters, path } of outputs)
    await save(await backend.download(download, id, parameters), path);
}

export async function save(content: Readable, path: string): Promise<void> {
  if (path === STANDARD_OUTPUT) {
    await pipeline(content, process.stdout, { end: false }).catch(
      (error) => error.code === 'EPIPE' || Promise.reject(error),
    );
  } else if (path.endsWith('.gz')) {
    await pipeline(content, (await import('node:zlib')).createGzip(), createWriteStream(path));
  } else {
    await pipeline(content, createWriteStream(path));
  }
}
