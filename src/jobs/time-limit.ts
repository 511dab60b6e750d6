import { type FaultlineError, limitError } from '../common/errors.ts';
import { plural } from '../common/wording.ts';

/** The longest delay that a timer takes. */
export const MAX_TIMER_MS = 2 ** 31 - 1;

/** Calls `expire` with the job's error once `seconds` have passed, unless the timer is cleared. */
export function startTimeLimit(seconds: number, expire: (error: FaultlineError) => void): NodeJS.Timeout {
  const call = (): void => {
    const detail = `The job ran past its time limit of ${plural(seconds, 'second')}. Split it, or raise the limit.`;
    expire(limitError('time-limit', detail));
  };
  return setTimeout(call, Math.min(1000 * seconds, MAX_TIMER_MS));
}
