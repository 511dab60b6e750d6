/** Finds the netlist's names as pattern files spell them. */
export class NameIndex {
  private readonly exact = new Map<string, number>();
  private loose?: Map<string, number>;

  /** Where two entries have one name, the first counts. */
  constructor(entries: Iterable<readonly [name: string, index: number]>) {
    for (const [name, index] of entries) if (!this.exact.has(name)) this.exact.set(name, index);
  }

  static of(names: readonly string[]): NameIndex {
    return new NameIndex(names.map((name, index) => [name, index]));
  }

  /** The index of exactly this name. */
  get(name: string): number | undefined {
    return this.exact.get(name);
  }

  /** The same, or else of the only name that differs just in escapes, separators or case. */
  find(name: string): number | undefined {
    const index = this.exact.get(name) ?? this.looseIndex().get(loosen(name));
    return index === SEVERAL ? undefined : index;
  }

  private looseIndex(): Map<string, number> {
    if (this.loose) return this.loose;
    this.loose = new Map();
    for (const [name, index] of this.exact) {
      const key = loosen(name);
      this.loose.set(key, (this.loose.get(key) ?? index) === index ? index : SEVERAL);
    }
    return this.loose;
  }
}

const SEVERAL = -1;

function loosen(name: string): string {
  return name
    .replace(/[\\\s]/g, '')
    .replaceAll('.', '/')
    .replace(/^\//, '')
    .toLowerCase();
}
