import { expect, test } from 'vitest';
import { benchText } from '../support/bench-text.ts';
import { FAULTLINE } from '../support/processes.ts';
import { describeRedis, launch, random, Server, startRedis, temporaryDirectory } from './support.ts';

async function dictionaryFrom(server) {
  const netlist = await server.upload('netlists', benchText(3, 60, 4));
  const id = await server.submit({
    netlist,
    patterns: random(4200),
    detail: 'responses',
    faultModel: 'transition',
  });
  await server.json(`/v1/jobs/${id}?wait=60`);
  return server.json(`/v1/jobs/${id}/dictionary?limit=30`);
}

describeRedis('a full-response dictionary', () => {
  test('is the same from the shards of a farm', async () => {
    const { url } = await startRedis();
    const farm = await new Server(['--redis', url, '--large-job-work', '1']).start();
    const worker = launch([...FAULTLINE, 'worker', '--redis', url, '--server', farm.url, '--threads', '2'], {
      FAULTLINE_WORK_DIR: temporaryDirectory(),
      FAULTLINE_LOG_LEVEL: 'debug',
      FAULTLINE_DRAIN_SECONDS: '0',
    });
    const [sharded, whole] = await Promise.all([
      dictionaryFrom(farm),
      new Server().start().then(dictionaryFrom),
    ]);
    expect(worker.output).toMatch(/"range":\{"first":[1-9]/);
    expect(whole.items).toHaveLength(30);
    expect(sharded).toEqual(whole);
  });
});
