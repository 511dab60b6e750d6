import { Redis, type RedisOptions } from 'ioredis';
import type { Logger } from 'pino';
import { requestError } from '../../common/errors.ts';

const MAX_RETRY_MS = 1000;

/** A client that reconnects for ever, and logs each outage once. The URL may hold a password, so it is never shown. */
export function connectRedis(url: string, options: RedisOptions, log: Logger): Redis {
  if (!/^rediss?:\/\//.test(url) || !URL.canParse(url))
    throw requestError(
      'bad-redis-url',
      'The Redis URL must look like redis://host:6379 or rediss://user:password@host.',
    );
  const redis = new Redis(url, {
    retryStrategy: (attempt) => Math.min(100 * attempt, MAX_RETRY_MS),
    ...options,
  });
  let isDown = false;
  redis.on('error', ({ code, message }: NodeJS.ErrnoException) => {
    if (!isDown) log.warn({ cause: message || code }, 'Redis cannot be reached');
    isDown = true;
  });
  redis.on('ready', () => {
    isDown = false;
    log.info('connected to Redis');
  });
  return redis;
}
