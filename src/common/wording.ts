/** Text from a user's file, quoted and cut to a length that suits a message. */
export function quote(text: string, limit = 80): string {
  return `"${text.length > limit ? `${text.slice(0, limit)}…` : text}"`;
}

/** "a, b, c and 4 more". */
export function listSome(names: readonly string[], limit = 10): string {
  const shown = names.slice(0, limit).join(', ');
  return names.length > limit ? `${shown} and ${names.length - limit} more` : shown;
}

/** "12,345". `toLocaleString` would take longer to start than a small job takes to run. */
export function grouped(count: number): string {
  return `${count}`.replace(/^\d+/, (digits) => digits.replace(/\B(?=(\d{3})+$)/g, ','));
}

/** "1 net", "2,000 nets". */
export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${grouped(count)} ${count === 1 ? noun : nouns}`;
}
