import { reportFailure } from './exit.ts';

const SIGNALS = ['SIGTERM', 'SIGINT'] as const;

/** A terminal and a parent such as npm each pass on the same Ctrl-C. */
const ECHO_MS = 500;

/** Calls `stop` on the first SIGTERM or SIGINT. A later one ends the process at once. */
export function onStopSignal(stop: (signal: NodeJS.Signals) => Promise<unknown>): void {
  let stopping = false;
  const listener = (signal: NodeJS.Signals): void => {
    if (stopping) return;
    stopping = true;
    setTimeout(() => {
      for (const name of SIGNALS) process.off(name, listener);
    }, ECHO_MS).unref();
    stop(signal).catch(reportFailure);
  };
  for (const name of SIGNALS) process.on(name, listener);
}
