import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, it, onTestFinished } from 'vitest';
import { Client } from '../../src/cli/client.ts';

/** A server that gives these answers in turn. An empty one drops the connection. */
async function scripted(...answers) {
  const received = [];
  const server = createServer(async (request, response) => {
    received.push(`${request.url} ${await text(request)}`);
    const [status, body] = answers.shift();
    if (status) response.writeHead(status, { 'retry-after': '0.01' }).end(JSON.stringify(body));
    else request.socket.destroy();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return { client: new Client(`http://127.0.0.1:${server.address().port}/base`), received };
}

it('sits out a full queue and a restart, sending the same request again', async () => {
  const { client, received } = await scripted(
    [429, { code: 'queue-full', detail: 'Full.' }],
    [503, 'proxy'],
    [],
    [200, { id: 'a' }],
  );
  expect(
    await client.json({
      method: 'POST',
      path: 'v1/jobs',
      query: { k: [1, 2], no: undefined },
      body: () => 'job',
    }),
  ).toEqual({ id: 'a' });
  expect(received).toEqual(Array(4).fill('/base/v1/jobs?k=1&k=2 job'));
});

it('does not wait for a server that has never answered', async () => {
  await expect((await scripted([])).client.json({ path: 'v1/jobs' })).rejects.toMatchObject({
    kind: 'failure',
    code: 'unreachable',
  });
});

it('turns a problem back into the error that it was', async () => {
  const { client } = await scripted([422, { code: 'syntax', detail: 'Bad.', line: 4 }]);
  await expect(client.json({ path: 'v1/netlists' })).rejects.toMatchObject({
    kind: 'input',
    code: 'syntax',
    message: 'Bad.',
    line: 4,
  });
});
