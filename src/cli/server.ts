/** The life of a server process: its start, its greeting and its end. */
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import { dirname, join, relative } from 'node:path';
import type { FastifyInstance } from 'fastify';
import { FaultlineError, requestError } from '../common/errors.ts';
import { isLoopback } from '../http/access.ts';
import { buildApp } from '../http/app.ts';
import { openService, type Service } from '../jobs/service.ts';
import { createLog } from './log.ts';
import type { Settings } from './settings.ts';
import { onStopSignal } from './signals.ts';

/** How long answers that are under way may take, once the jobs have drained. */
const LINGER_MS = 3000;

/** Resolves once the server listens. It stops on a signal. */
export async function serve(settings: Settings): Promise<void> {
  checkAccess(settings);
  const log = createLog(settings);
  const service = await openService(settings, log);
  try {
    const app = await buildApp({ service, limits: settings, access: settings, log });
    await listen(app, settings);
    onStopSignal(async (signal) => {
      log.info({ signal }, 'draining');
      await stop(app, service);
      log.info('stopped');
    });
    console.log(greeting(app.server.address() as AddressInfo, settings));
  } catch (error) {
    await service.close();
    throw error;
  }
}

function checkAccess({ host, tokens, allowAnonymous }: Settings): void {
  if (tokens.some((token) => !/^[!-~]+$/.test(token))) {
    throw requestError('bad-setting', 'A token must be ASCII with no blanks. Separate tokens with commas.');
  }
  if (isLoopback(host) || tokens.length > 0 || allowAnonymous) return;
  const detail = `Anyone who can reach ${host} could use the server. Set FAULTLINE_TOKENS, or pass --allow-anonymous.`;
  throw requestError('bad-setting', detail);
}

async function listen(app: FastifyInstance, { host, port }: Settings): Promise<void> {
  try {
    await app.listen({ host, port });
  } catch (error) {
    const { code, syscall, message } = error as NodeJS.ErrnoException;
    if (!syscall) throw error;
    const cause = code === 'EADDRINUSE' ? 'it is in use' : message;
    const detail = `Cannot listen on port ${port} of ${host}: ${cause}. Choose another with --port or --host.`;
    throw new FaultlineError({ kind: 'failure', code: 'cannot-listen', detail });
  }
}

/** The server answers until the jobs have drained, so that those who wait for them get their results. */
async function stop(app: FastifyInstance, service: Service): Promise<void> {
  await service.drain();
  const idle = setInterval(() => app.server.closeIdleConnections(), 50);
  const cutOff = setTimeout(() => app.server.closeAllConnections(), LINGER_MS);
  await app.close();
  clearInterval(idle);
  clearTimeout(cutOff);
  await service.close();
}

function greeting({ address, family, port }: AddressInfo, { tokens }: Settings): string {
  const host = ['0.0.0.0', '::'].includes(address)
    ? 'localhost'
    : family === 'IPv6'
      ? `[${address}]`
      : address;
  const url = `http://${host}:${port}`;
  const example = join(dirname(createRequire(import.meta.url).resolve('#package')), 'examples', 'alu4.bench');
  const path = relative('.', example).startsWith('..') ? example : relative('.', example);
  const token = tokens.length > 0 ? ' -H "Authorization: Bearer $FAULTLINE_TOKEN"' : '';
  const netlist = /[^\w./-]/.test(path) ? `'netlist=@${path}'` : `netlist=@${path}`;
  return [
    `faultline is listening on ${url}`,
    `  Documentation:    ${url}/docs`,
    `  Grade a circuit:  curl${token} -F ${netlist} -F random=64 ${url}/v1/simulations`,
  ].join('\n');
}
