/** Text from a user's file, quoted and cut to a length that suits a message. */
export function quote(text: string, limit = 80): string {
  return `"${text.length > limit ? `${text.slice(0, limit)}…` : text}"`;
}

/** "a, b, c and 4 more". */
export function listSome(names: readonly string[], limit = 10): string {
  const shown = names.slice(0, limit).join(', ');
  return names.length > limit ? `${shown} and ${names.length - limit} more` : shown;
}

/** "1 net", "2,000 nets". */
export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? noun : nouns}`;
}
