/** Lets a few operations run at once, and the rest in the order that they came. */
export class Lane {
  private readonly waiting = new Set<() => void>();
  private free: number;

  constructor(width: number) {
    this.free = width;
  }

  async run<Result>(operation: () => Promise<Result>): Promise<Result> {
    if (this.free > 0) this.free--;
    else await new Promise<void>((resolve) => this.waiting.add(resolve));
    try {
      return await operation();
    } finally {
      const [next] = this.waiting;
      if (this.waiting.delete(next)) next();
      else this.free++;
    }
  }
}
