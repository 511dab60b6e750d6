import { afterAll, expect, it } from 'vitest';
import { ALU, ALU_PATTERNS, startServer } from '../support/server.ts';

const ODD = ['', '0', '-1', '1e99', '281474976710656', '__proto__', '*/*', '\0\n"é'];

const api = await startServer();
afterAll(() => api.close());
const netlist = await api.upload('netlists', ALU);
const patterns = await api.upload('patterns', ALU_PATTERNS);
const job = (await api.run({ netlist, patterns, detail: 'table' })).id;

const readings = Object.entries(api.app.swagger().paths).filter(([, { get }]) => get?.parameters);

// `call` fails on any status that the route does not document, and none documents a 500.
it.each(readings)('GET %s answers as documented, whatever a parameter holds', async (path, { get }) => {
  const id = { jobs: job, netlists: netlist, patterns }[path.split('/')[2]] ?? 'none';
  const parameters = get.parameters.filter((parameter) => parameter.in === 'query');
  const required = Object.fromEntries(
    parameters
      .filter((parameter) => parameter.required)
      .map(({ name }) => [name, { netlist, baseline: job }[name] ?? '0']),
  );
  for (const { name, schema } of parameters) {
    for (const value of schema.enum ? [...schema.enum, ODD[0]] : ODD) {
      const query = new URLSearchParams({ ...required, [name]: value });
      expect((await api.call('GET', `${path.replace('{id}', id)}?${query}`)).status).toBeLessThan(500);
    }
  }
});
