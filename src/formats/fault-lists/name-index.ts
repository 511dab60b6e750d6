/** Tools differ in case, in Verilog's escapes, and in writing `state[2]` as `STATE_2_` and `a/b` as `a_b`. */
function loosened(name: string): string {
  return name
    .toLowerCase()
    .replace(/[\\\s]/g, '')
    .replace(/[^\p{L}\p{N}]/gu, '_');
}

/** Finds things by name: exactly, or else by a looser spelling that only one of them has. */
export class NameIndex {
  private readonly names: readonly string[];
  private exact?: Map<string, number>;
  private loose?: Map<string, number>;

  constructor(names: readonly string[]) {
    this.names = names;
  }

  /** The position of a name, or -1. */
  find(name: string, loosely: boolean): number {
    if (!loosely) {
      this.exact ??= this.indexBy((own) => own);
      // The backslash and the closing blank of a Verilog escaped name are no part of it.
      return this.exact.get(name) ?? this.exact.get(name.replace(/\\(\S+) ?/g, '$1')) ?? -1;
    }
    this.loose ??= this.indexBy(loosened);
    return this.loose.get(loosened(name)) ?? -1;
  }

  private indexBy(keyOf: (name: string) => string): Map<string, number> {
    const index = new Map<string, number>();
    this.names.forEach((name, position) => {
      const key = keyOf(name);
      index.set(key, index.has(key) ? -1 : position);
    });
    return index;
  }
}
