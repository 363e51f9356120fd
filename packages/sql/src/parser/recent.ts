/** Remembers the values of the most recently used keys. A long key is not kept, which bounds the memory. */
export class Recent<Value> {
  /** In order of last use. */
  private readonly values = new Map<string, Value>();

  constructor(
    private readonly capacity: number,
    private readonly longestKey: number,
  ) {}

  get(key: string, compute: () => Value): Value {
    if (key.length > this.longestKey) return compute();
    const value = this.values.get(key) ?? compute();
    this.values.delete(key);
    this.values.set(key, value);
    if (this.values.size > this.capacity) this.values.delete(this.values.keys().next().value ?? key);
    return value;
  }
}
