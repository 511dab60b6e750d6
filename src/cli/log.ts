import { type Logger, pino } from 'pino';
import pretty from 'pino-pretty';
import type { Settings } from './settings.ts';

/** The log, on standard error. */
export function createLog({ logLevel, logFormat }: Pick<Settings, 'logLevel' | 'logFormat'>): Logger {
  const forPeople = logFormat === 'pretty' || (logFormat === 'auto' && process.stderr.isTTY);
  const destination = forPeople
    ? pretty({ destination: 2, sync: true, singleLine: true, ignore: 'pid,hostname' })
    : pino.destination(2);
  return pino({ level: logLevel, timestamp: pino.stdTimeFunctions.isoTime }, destination);
}
