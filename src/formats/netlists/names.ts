/** Hands out names that differ from each other, for formats in which names may repeat. */
export class UniqueNames {
  private readonly uses = new Map<string, number>();

  /** `name` the first time, then `name~2`, `name~3`… */
  take(name: string): string {
    let unique = name;
    while (this.uses.has(unique)) {
      const use = (this.uses.get(name) as number) + 1;
      this.uses.set(name, use);
      unique = `${name}~${use}`;
    }
    this.uses.set(unique, 1);
    return unique;
  }
}
