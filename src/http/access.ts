/** Who may use the server: bearer tokens, and what keeps web pages away from a server that has none. */
import { createHash, timingSafeEqual } from 'node:crypto';
import { BlockList, isIP } from 'node:net';
import rateLimit from '@fastify/rate-limit';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { plural, quote } from '../common/wording.ts';
import { HttpError } from './problem.ts';

export interface AccessOptions {
  /** The address that the server listens on. */
  host: string;
  /** With none, anyone who reaches the server may use it. */
  tokens: string[];
  /** Names that a proxy in front of the server answers to. */
  allowedHosts: string[];
  /** Requests a minute from one client. */
  rateLimit: number;
}

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

/** Whether a name or an address can only mean this machine. */
export function isLoopback(host: string): boolean {
  const bare = host.replace(/^\[(.*)\]$/, '$1').toLowerCase();
  const family = isIP(bare);
  if (family) return LOOPBACK.check(bare, family === 4 ? 'ipv4' : 'ipv6');
  return bare === 'localhost' || bare.endsWith('.localhost');
}

/** Whether a route, by its pattern, is health or documentation. The path as sent may be escaped. */
export function isPublic(route = ''): boolean {
  return ['/', '/healthz', '/readyz', '/openapi.json', '/docs'].includes(route) || route.startsWith('/docs/');
}

const digest = (token: string): Buffer => createHash('sha256').update(token).digest();

/** Registers the checks, which run before any body is read. */
export async function guardAccess(app: FastifyInstance, options: AccessOptions): Promise<void> {
  const digests = options.tokens.map(digest);
  const allowed = new Set(options.allowedHosts.map((name) => name.toLowerCase()));
  const checksHost = digests.length === 0 && isLoopback(options.host);

  /** The position of the request's token among ours, or -1. Every one is compared, in constant time. */
  const tokenIndex = ({ headers }: FastifyRequest): number => {
    if (digests.length === 0) return -1;
    const sent = digest(/^bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1] ?? '');
    return digests.map((known) => timingSafeEqual(known, sent)).indexOf(true);
  };

  await app.register(rateLimit, { global: false });
  const countRequest = app.createRateLimit({
    max: options.rateLimit,
    timeWindow: 60_000,
    // A farm's workers are limited by the work that there is.
    allowList: ({ routeOptions }) => routeOptions.url?.startsWith('/v1/farm/') ?? false,
    keyGenerator: (request) => `${request.ip} ${tokenIndex(request)}`,
  });

  app.addHook('onRequest', async (request) => {
    if (checksHost) checkHost(request, allowed);
    if (isPublic(request.routeOptions.url)) return;
    checkOrigin(request, allowed);
    const rate = await countRequest(request);
    if (!rate.isAllowed && rate.isExceeded) {
      const detail = `A client may send ${plural(rate.max, 'request')} a minute. Wait, or raise --rate-limit.`;
      throw new HttpError(429, 'rate-limited', detail, { 'retry-after': Math.max(1, rate.ttlInSeconds) });
    }
    if (digests.length > 0 && tokenIndex(request) < 0) {
      const cause = request.headers.authorization ? 'The token is not accepted' : 'This server needs a token';
      const detail = `${cause}. Send one of its tokens as "Authorization: Bearer TOKEN".`;
      throw new HttpError(401, 'unauthorized', detail, { 'www-authenticate': 'Bearer' });
    }
  });
}

/** A page can point its own domain at 127.0.0.1 (DNS rebinding), but its requests still carry that domain. */
function checkHost({ hostname }: FastifyRequest, allowed: Set<string>): void {
  if (!hostname || isLoopback(hostname) || allowed.has(hostname.toLowerCase())) return;
  const detail = `This server does not answer to ${quote(hostname)}. Use localhost, or name it in --allowed-hosts.`;
  throw new HttpError(403, 'host-refused', detail);
}

/** Browsers say where a request comes from. Other clients send neither header. */
function checkOrigin({ headers, method }: FastifyRequest, allowed: Set<string>): void {
  const { origin, host } = headers;
  if (origin === undefined) {
    const foreign = headers['sec-fetch-site'] === 'cross-site' || headers['sec-fetch-site'] === 'same-site';
    // A link to a report may be followed from anywhere: the page that holds the link sees nothing of it.
    if (!foreign || (method === 'GET' && headers['sec-fetch-dest'] === 'document')) return;
  } else if (URL.canParse(origin)) {
    const page = new URL(origin);
    if (page.host === host?.toLowerCase() || allowed.has(page.hostname)) return;
  }
  const detail =
    'A web page of another origin may not use this server. Use /docs, or a client outside the browser.';
  throw new HttpError(403, 'origin-refused', detail);
}
