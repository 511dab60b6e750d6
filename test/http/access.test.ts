import { afterAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { isLoopback } from '../../src/http/access.ts';
import { ALU, startServer } from '../support/server.ts';

/** Through `inject`, since `fetch` sets some of these headers itself. */
const statusOf = async ({ app }, url, headers = {}, method = 'GET') =>
  (await app.inject({ method, url, headers })).statusCode;

describe('with tokens', async () => {
  const api = await startServer({ tokens: ['first-secret', 'second-secret'], threads: 1 });
  afterAll(() => api.close());

  it('only health and the documentation are open', async () => {
    for (const url of [
      '/healthz',
      '/readyz',
      '/docs',
      '/docs/json',
      '/docs/static/swagger-ui.css',
      '/openapi.json',
    ]) {
      expect(await statusOf(api, url), url).toBe(200);
    }
    expect((await api.app.inject('/')).headers.location).toBe('/docs');
    for (const [path, item] of Object.entries(api.app.swagger().paths)) {
      if (path === '/healthz' || path === '/readyz') continue;
      for (const method of Object.keys(item))
        expect(await statusOf(api, path.replace('{id}', 'x'), {}, method), path).toBe(401);
    }
    for (const url of ['/%761/jobs', '/v1/jobs?/docs/', '/v1/farm/files/x'])
      expect(await statusOf(api, url), url).toBe(401);
  });

  it('each is accepted, and nothing like one', async () => {
    for (const authorization of ['Bearer first-secret', 'bearer second-secret']) {
      expect(await statusOf(api, '/v1/jobs', { authorization, host: 'farm.test' })).toBe(200);
    }
    for (const authorization of [
      'Bearer first',
      'Bearer first-secret2',
      'Bearer ',
      'first-secret',
      'Basic first-secret',
    ]) {
      const { status, headers } = await api.call('GET', '/v1/jobs', undefined, { authorization });
      expect([status, headers.get('www-authenticate')]).toEqual([401, 'Bearer']);
    }
  });

  it('none is logged', async () => {
    await api.call('GET', '/v1/netlists?token=first-secret');
    await vi.waitFor(() => expect(api.logged.at(-1).path).toBe('/v1/netlists'));
    expect(JSON.stringify(api.logged)).not.toContain('secret');
  });
});

describe('on loopback', async () => {
  const api = await startServer({ allowedHosts: ['Proxy.test'], threads: 1 });
  afterAll(() => api.close());

  it.each([
    [{ host: 'localhost:8080' }, 200],
    [{ host: '[::1]:8080' }, 200],
    [{ host: 'proxy.test' }, 200],
    [{ host: 'rebound.test:8080' }, 403],
    [{ host: 'rebound.test:8080', origin: 'http://rebound.test:8080' }, 403],
    [{ host: '127.0.0.1.rebound.test' }, 403],
    [{ host: 'localhost:8080', origin: 'http://localhost:8080' }, 200],
    [{ host: 'localhost:8080', origin: 'https://proxy.test' }, 200],
    [{ host: 'localhost:8080', origin: 'http://localhost:3000' }, 403],
    [{ origin: 'https://other.test' }, 403],
    [{ origin: 'null' }, 403],
    [{ 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'image' }, 403],
    [{ 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'document' }, 200],
  ])('%j gets %i', async (headers, status) => {
    expect(await statusOf(api, '/v1/jobs', headers)).toBe(status);
  });

  it("another origin's upload is not stored", async () => {
    const { body, headers } = await api.call('POST', '/v1/netlists', ALU, { origin: 'https://other.test' });
    expect([body.code, headers.get('access-control-allow-origin')]).toEqual(['origin-refused', null]);
    expect((await api.get('/v1/netlists')).total).toBe(0);
  });
});

it('tells loopback from other addresses', () => {
  expect(['127.0.0.1', '127.8.0.3', '::1', '[::1]', 'LOCALHOST'].filter((host) => !isLoopback(host))).toEqual(
    [],
  );
  expect(['0.0.0.0', '::', '192.0.2.1', 'localhost.test', '127.0.0.1.test', ''].filter(isLoopback)).toEqual(
    [],
  );
});

it('limits the rate of each token, and of those with none, but not of health', async () => {
  const api = await startServer({ rateLimit: 2, tokens: ['one', 'two'], threads: 1 });
  onTestFinished(() => api.close());
  const thrice = async (url, token) => {
    const ask = () => statusOf(api, url, { authorization: `Bearer ${token}` });
    return [await ask(), await ask(), await ask()];
  };
  expect(await thrice('/v1/jobs', 'wrong')).toEqual([401, 401, 429]);
  expect(await thrice('/v1/jobs', 'two')).toEqual([200, 200, 429]);
  expect(await thrice('/v1/jobs', 'one')).toEqual([200, 200, 429]);
  expect(await thrice('/healthz', 'one')).toEqual([200, 200, 200]);
  const { body, headers } = await api.call('GET', '/v1/jobs');
  expect(body.code).toBe('rate-limited');
  expect(Number(headers.get('retry-after'))).toBeGreaterThan(0);
});
