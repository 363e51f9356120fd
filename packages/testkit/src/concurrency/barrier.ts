/** Holds each party that arrives until all have. A party that leaves is no longer waited for. */
export class Barrier {
  private readonly waiting: (() => void)[] = [];

  constructor(private parties: number) {}

  arrive(): Promise<void> {
    return new Promise((resolve) => {
      this.waiting.push(resolve);
      this.releaseIfFull();
    });
  }

  leave(): void {
    this.parties--;
    this.releaseIfFull();
  }

  private releaseIfFull(): void {
    if (this.waiting.length < this.parties) return;
    for (const release of this.waiting.splice(0)) release();
  }
}
