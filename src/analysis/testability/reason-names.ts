/** Why a fault is missed, by how far its effect gets. Stored results hold the index, so new ones go at the end. */
export const REASONS = ['tied', 'no-output', 'not-excited', 'blocked', 'lost', 'unobserved'] as const;

export type Reason = (typeof REASONS)[number];

/** Each reason's index in `REASONS`. */
export const REASON = Object.fromEntries(REASONS.map((name, index) => [name, index])) as Record<
  Reason,
  number
>;
