/** What a job can say of a fault. Stored results hold the index, so new ones go at the end. */
export const STATUSES = [
  'undetected',
  'detected',
  'implied',
  'possible',
  'untestable',
  'redundant',
  'aborted',
] as const;

export type Status = (typeof STATUSES)[number];

/** Each status's index in `STATUSES`. */
export const STATUS = Object.fromEntries(STATUSES.map((name, index) => [name, index])) as Record<
  Status,
  number
>;

/** Whether a status, by index, counts towards coverage. */
export function countsAsDetected(status: number): boolean {
  return status === STATUS.detected || status === STATUS.implied;
}
