import { Command, Option } from 'commander';
import { requestError } from '../common/errors.ts';
import { addSettings, settingsOf } from './settings.ts';
import { onStopSignal } from './signals.ts';
import { nonEmpty, size } from './values.ts';

interface Flags {
  server: string;
  token?: string;
  workDir?: string;
  fileCacheBytes?: number;
}

const option = (
  flag: string,
  description: string,
  variable: string,
  read: (text: string) => unknown,
): Option => new Option(flag, description).env(variable).argParser(read);

export const command = new Command('worker')
  .description("Run a farm server's jobs on this machine.")
  .addOption(option('--server <URL>', 'the server', 'FAULTLINE_SERVER', nonEmpty).makeOptionMandatory())
  .addOption(
    option(
      '--token <TOKEN>',
      'a bearer token; by default the first of FAULTLINE_TOKENS',
      'FAULTLINE_TOKEN',
      String,
    ),
  )
  .addOption(
    option(
      '--work-dir <DIR>',
      'where to keep fetched files and results; by default the temporary directory',
      'FAULTLINE_WORK_DIR',
      nonEmpty,
    ),
  )
  .addOption(
    option(
      '--file-cache-bytes <SIZE>',
      'the disk space for fetched files; by default 8 GiB',
      'FAULTLINE_FILE_CACHE_BYTES',
      size(1),
    ),
  )
  .action(work);

addSettings(command, [
  'redis',
  'threads',
  'cacheBytes',
  'maxMemoryBytes',
  'drainSeconds',
  'logLevel',
  'logFormat',
]);

async function work(flags: Flags): Promise<void> {
  const { redis, tokens, ...settings } = settingsOf(command);
  if (!redis) throw requestError('bad-setting', 'A worker needs --redis URL, the same as its server has.');
  const [{ runWorker }, { createLog }] = await Promise.all([
    import('../jobs/farm/worker.ts'),
    import('./log.ts'),
  ]);
  const stop = new AbortController();
  onStopSignal(async () => stop.abort());
  await runWorker(
    { ...settings, ...flags, redis, token: flags.token || tokens[0] },
    createLog(settings),
    stop.signal,
  );
}
