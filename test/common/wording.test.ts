import { expect, it } from 'vitest';
import { grouped, plural } from '../../src/common/wording.ts';

it('groups digits as English does', () => {
  for (const count of [0, 999, 1000, 123_456, 2 ** 40, 1234.5])
    expect(grouped(count)).toBe(count.toLocaleString('en-US'));
  expect([plural(1, 'net'), plural(2000, 'net')]).toEqual(['1 net', '2,000 nets']);
});
