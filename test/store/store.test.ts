import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { describe, expect, onTestFinished, test } from 'vitest';
import { applyRetention } from '../../src/jobs/server/retention.ts';
import { Database } from '../../src/store/database.ts';
import { receiveFile, sha256 } from '../../src/store/disk.ts';
import { MIGRATIONS } from '../../src/store/migrations.ts';
import { openStore } from '../../src/store/store.ts';
import { temporaryDirectory } from '../jobs/support.ts';

const ALL = { offset: 0, limit: 100 };
const DAY = 86_400_000;

async function newStore() {
  const store = await openStore(temporaryDirectory());
  onTestFinished(() => store.database.close());
  const file = (text) => receiveFile(Readable.from([Buffer.from(text)]), store.blobs.scratchPath());
  const estimate = { patterns: 1, work: 1, memoryBytes: 1, resultBytes: 1 };
  return {
    store,
    onDisk: (text) => existsSync(store.blobs.path(sha256(text))),
    upload: async (id, text, needs = []) =>
      store.uploads.add({ id, kind: 'netlist', options: {}, summary: {}, file: await file(text), needs }),
    queue: (id, needs = [], fields = {}) =>
      store.jobs.add({ id, request: { kind: 'simulate', ...fields }, estimate, large: false, needs }),
    succeed: async (id, text, onEnded = () => {}) =>
      store.jobs.end(id, { state: 'succeeded', result: {}, files: { grades: await file(text) } }, onEnded),
  };
}

describe('a data directory', () => {
  test('is refused to a second user until the first has closed it', async () => {
    const directory = temporaryDirectory();
    const first = await openStore(directory);
    await expect(openStore(directory)).rejects.toMatchObject({ code: 'store-locked' });
    await first.database.close();
    const second = await openStore(directory);
    expect(second.id).toBe(first.id);
    await second.database.close();
  });

  test("keeps other people's files, even in tmp/", async () => {
    const directory = temporaryDirectory();
    const first = await openStore(directory);
    for (const path of [first.blobs.scratchPath(), join(directory, 'tmp', 'notes.txt')])
      writeFileSync(path, '');
    await first.database.close();
    await (await openStore(directory)).database.close();
    expect(readdirSync(join(directory, 'tmp'))).toEqual(['notes.txt']);
  });

  test('is migrated forward, and then refused by the older release', async () => {
    const directory = temporaryDirectory();
    await new Database(directory).close();
    const newer = new Database(directory, [...MIGRATIONS, 'ALTER TABLE identity ADD COLUMN note TEXT']);
    expect(newer.get('SELECT note FROM identity')).toMatchObject({ note: null });
    await newer.close();
    expect(() => new Database(directory)).toThrow(`reads up to format ${MIGRATIONS.length}`);
  });

  test('is left as it was by a migration that fails', async () => {
    const directory = temporaryDirectory();
    expect(() => new Database(directory, [...MIGRATIONS, 'DROP TABLE labels; NONSENSE'])).toThrow(
      /cannot be opened/,
    );
    const database = new Database(directory);
    expect(database.all('SELECT * FROM labels')).toEqual([]);
    await database.close();
  });

  test('that is damaged, or cannot be made, is refused with the cause', async () => {
    const directory = temporaryDirectory();
    writeFileSync(join(directory, 'faultline.db'), 'x'.repeat(5000));
    await expect(openStore(directory)).rejects.toThrow(/not a database/);
    await expect(openStore(join(directory, 'faultline.db', 'below'))).rejects.toMatchObject({
      code: 'bad-data-dir',
    });
  });

  test('that is full refuses a job, and keeps those it has', async () => {
    const { store, queue } = await newStore();
    queue('kept');
    store.database.all('PRAGMA max_page_count = 1');
    expect(() => queue('large', [], { note: 'x'.repeat(100_000) })).toThrow(
      expect.objectContaining({ code: 'disk-full' }),
    );
    store.database.all('PRAGMA max_page_count = 100000');
    queue('later');
    expect(store.jobs.list({}, ALL).items.map(({ id }) => id)).toEqual(['later', 'kept']);
  });
});

describe('a file', () => {
  test('is stored once, and goes with its last owner', async () => {
    const { store, upload, onDisk } = await newStore();
    await Promise.all([upload('a', 'same'), upload('b', 'same')]);
    expect(store.total('bytes')).toBe(4);
    await store.uploads.delete('a');
    expect([onDisk('same'), store.total('bytes')]).toEqual([true, 4]);
    await store.uploads.delete('b');
    expect([onDisk('same'), store.total('bytes')]).toEqual([false, 0]);
    expect(readdirSync(dirname(store.blobs.scratchPath()))).toEqual([]);
  });

  test('outlives its owner while it is being read', async () => {
    const { store, upload, onDisk } = await newStore();
    await upload('a', 'text');
    await store.blobs.holding([sha256('text')], async () => {
      await store.uploads.delete('a');
      expect(onDisk('text')).toBe(true);
    });
    expect(onDisk('text')).toBe(false);
  });

  test('survives when one owner goes just as another comes', async () => {
    const { store, upload, onDisk } = await newStore();
    await upload('0', 'text');
    for (let round = 1; round <= 30; round++) {
      await Promise.all([upload(`${round}`, 'text'), store.uploads.delete(`${round - 1}`)]);
      expect(onDisk('text')).toBe(true);
    }
  });

  test('that a crash left without an owner is swept away', async () => {
    const { store, upload, onDisk } = await newStore();
    await upload('a', 'owned');
    const orphan = store.blobs.path(sha256('orphan'));
    mkdirSync(dirname(orphan), { recursive: true });
    writeFileSync(orphan, 'orphan');
    await store.blobs.sweep(new AbortController().signal);
    expect([onDisk('owned'), onDisk('orphan')]).toEqual([true, false]);
  });
});

describe('jobs', () => {
  test('end once: a second result is dropped with its files', async () => {
    const { store, queue, succeed, onDisk } = await newStore();
    queue('job');
    let endings = 0;
    await succeed('job', 'first', () => endings++);
    await succeed('job', 'second', () => endings++);
    expect([endings, onDisk('first'), onDisk('second')]).toEqual([1, true, false]);
    expect([store.total('queued'), store.total('succeeded')]).toEqual([0, 1]);
  });

  test('are listed by state, kind, netlist and labels', async () => {
    const { store, upload, queue, succeed } = await newStore();
    await upload('alu', 'alu');
    queue('a', ['alu'], { labels: { suite: 'nightly', "it's": '"%' } });
    queue('b', [], { labels: { suite: 'nightly' }, kind: 'generate' });
    queue('c', ['alu']);
    await succeed('c', 'c');
    const ids = (filter, page = ALL) =>
      store.jobs
        .list(filter, page)
        .items.map(({ id }) => id)
        .join('');
    expect(ids({})).toBe('cba');
    expect(ids({}, { offset: 1, limit: 1 })).toBe('b');
    expect(ids({}, { offset: 1e30, limit: 1 })).toBe('');
    expect(ids({ state: ['queued', 'failed'] })).toBe('ba');
    expect(ids({ kind: 'generate' })).toBe('b');
    expect(ids({ netlist: 'alu', state: ['queued'] })).toBe('a');
    expect(ids({ labels: { suite: 'nightly' } })).toBe('ba');
    expect(ids({ labels: { suite: 'nightly', "it's": '"%' } })).toBe('a');
    expect(ids({ labels: { suite: 'night' } })).toBe('');
  });
});

describe('retention', () => {
  test('removes what is too old, but nothing that a waiting job needs', async () => {
    const { store, upload, queue, succeed } = await newStore();
    await upload('library', '1');
    await upload('netlist', '2', ['library']);
    await upload('other', '3');
    queue('earlier', ['netlist']);
    queue('done', ['other']);
    await succeed('earlier', '4');
    await succeed('done', '5');
    queue('waiting', ['netlist', 'earlier']);
    const settings = { retentionDays: 7, maxStoreBytes: 0 };
    expect(await applyRetention(store, settings, { now: Date.now() + 6 * DAY })).toBe(0);
    expect(await applyRetention(store, settings, { now: Date.now() + 8 * DAY })).toBe(2);
    expect(store.jobs.list({}, ALL).items.map(({ id }) => id)).toEqual(['waiting', 'earlier']);
    await succeed('waiting', '6');
    expect(await applyRetention(store, settings, { now: Date.now() + 8 * DAY })).toBe(4);
    expect(store.total('bytes')).toBe(0);
  });

  test('removes the oldest until the files fit, but nothing brand new', async () => {
    const { store, queue, succeed } = await newStore();
    for (const id of 'abcd') {
      queue(id);
      await succeed(id, id.repeat(100));
    }
    const settings = { retentionDays: 0, maxStoreBytes: 250 };
    expect(await applyRetention(store, settings)).toBe(0);
    await applyRetention(store, settings, { now: Date.now() + 60_000 });
    expect(store.jobs.list({}, ALL).items.map(({ id }) => id)).toEqual(['d', 'c']);
  });
});
