import { text } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { listRecords } from '../../src/http/collections.ts';

it.each([0, 3, 120])(
  'lists each record once, though %i more arrive between the first batches',
  async (arrivals) => {
    const first = Array.from({ length: 175 }, (_, k) => ({ id: `old${k}` }));
    const records = [...first];
    let batches = 0;
    const list = ({ offset, limit }) => {
      const page = { total: records.length, offset, items: records.slice(offset, offset + limit) };
      if (++batches < 3)
        records.unshift(...Array.from({ length: arrivals }, (_, k) => ({ id: `new${batches}-${k}` })));
      return page;
    };
    const { content } = await listRecords(list, { columns: ['id'] }, { limit: 9999 });
    const { total, items } = JSON.parse(await text(content));
    expect([total, items.filter(({ id }) => id.startsWith('old'))]).toEqual([175, first]);
    expect(new Set(items.map(({ id }) => id)).size).toBe(items.length);
  },
);
