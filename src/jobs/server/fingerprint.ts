import { sha256 } from '../../store/disk.ts';

/** A hash of JSON data that does not depend on the order of its keys. */
export function fingerprint(data: unknown): string {
  const sorted = (_key: string, value: unknown): unknown =>
    value && typeof value === 'object' && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return sha256(JSON.stringify(data, sorted));
}
