/** The one table of settings. `maxGates` is the flag `--max-gates` and the variable `FAULTLINE_MAX_GATES`. */
import type { Command } from 'commander';
import { requestError } from '../common/errors.ts';
import type { AccessOptions } from '../http/access.ts';
import { DEFAULT_SETTINGS, type ServiceSettings } from '../jobs/settings.ts';
import { commaList, integer, nonEmpty, number, oneOf, type Reader, size, yesOrNo } from './values.ts';

export interface Settings extends ServiceSettings, AccessOptions {
  port: number;
  allowAnonymous: boolean;
  logLevel: string;
  logFormat: 'auto' | 'json' | 'pretty';
}

type Name = keyof Settings;

/** The flag's argument (none for a switch), how to read it, and what it sets. */
type Setting<Value> = [argument: string, read: Reader<Value>, description: string];

const SETTINGS: { [Key in Name]-?: Setting<Settings[Key]> } = {
  port: ['N', integer(0, 65535), 'the port to listen on; 0 takes a free one'],
  host: ['ADDRESS', nonEmpty, 'the address to listen on'],
  dataDir: ['DIR', nonEmpty, 'where jobs, uploads and results are kept'],
  threads: ['N', integer(1, 4096), 'the threads that simulate'],
  tokens: ['LIST', commaList, 'bearer tokens, separated by commas'],
  allowAnonymous: ['', yesOrNo, 'listen beyond loopback without a token'],
  allowedHosts: ['LIST', commaList, 'the names of a proxy in front of the server, separated by commas'],
  rateLimit: ['N', integer(1), 'requests a minute from one client'],
  maxUploadBytes: ['SIZE', size(1), 'the size of an upload, before and after gzip'],
  maxGates: ['N', integer(1), 'the cells of a netlist, once flattened'],
  maxPatterns: ['N', integer(1), 'the patterns of a job'],
  maxResultBytes: ['SIZE', size(1), "the estimated size of a job's result, or of a pattern download"],
  maxMemoryBytes: ['SIZE', size(1), 'the estimated memory of all running jobs'],
  maxJobSeconds: ['N', number(0.001), "the time from a job's start to its end"],
  maxQueuedJobs: ['N', integer(1), 'the jobs that may wait'],
  maxAttempts: ['N', integer(1), 'how often a job is started before it is blamed for a crash'],
  cacheBytes: ['SIZE', size(1), 'the memory for compiled netlists and parsed files'],
  retentionDays: ['N', number(0), 'the age at which ended jobs and unused uploads go; 0 keeps them'],
  maxStoreBytes: ['SIZE', size(0), 'the size of the store above which the oldest go; 0 for none'],
  drainSeconds: ['N', number(0), 'how long running jobs may go on after SIGTERM'],
  largeJobWork: [
    'N',
    number(1),
    'gates times patterns above which a job is large, and the least work of a shard',
  ],
  redis: ['URL', nonEmpty, 'hand the jobs to farm workers through this Redis'],
  leaseSeconds: ['N', number(0.1), 'how long a farm worker may be silent before it loses its work'],
  logLevel: [
    'LEVEL',
    oneOf('debug', 'info', 'warn', 'error', 'silent'),
    'debug, info, warn, error or silent',
  ],
  logFormat: ['FORMAT', oneOf('auto', 'json', 'pretty'), 'json, pretty, or auto for pretty on a terminal'],
};

export const DEFAULTS: Settings = {
  ...DEFAULT_SETTINGS,
  port: 8080,
  host: '127.0.0.1',
  tokens: [],
  allowAnonymous: false,
  allowedHosts: [],
  rateLimit: 300_000,
  logLevel: 'info',
  logFormat: 'auto',
};

const words = (name: string, separator: string): string => name.replace(/[A-Z]/g, `${separator}$&`);
const variableOf = (name: string): string => `FAULTLINE_${words(name, '_').toUpperCase()}`;

/** Gives a command the flags of the named settings; by default, of all. */
export function addSettings(command: Command, names = Object.keys(SETTINGS) as Name[]): Command {
  for (const name of names) {
    const [argument, read, description] = SETTINGS[name] as Setting<unknown>;
    const flag = `--${words(name, '-').toLowerCase()}`;
    const byDefault = argument && String(DEFAULTS[name] ?? '');
    const help = `${description} (${variableOf(name)}${byDefault && `, default: ${byDefault}`})`;
    if (argument) command.option(`${flag} <${argument}>`, help, read);
    else command.option(flag, help);
  }
  return command;
}

/** Each setting from its flag, or else its variable, or else its default. An empty variable is not set. */
export function settingsOf(command: Command): Settings {
  const entries = Object.entries(SETTINGS).map(([name, [, read]]) => {
    const text = process.env[variableOf(name)];
    try {
      return [name, command.getOptionValue(name) ?? (text ? read(text) : DEFAULTS[name as Name])];
    } catch (error) {
      throw requestError('bad-setting', `${variableOf(name)} is invalid. ${(error as Error).message}`);
    }
  });
  return Object.fromEntries(entries);
}
