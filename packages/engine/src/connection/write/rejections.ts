import { DatabaseError } from '../../errors.ts';

/** The new rows of one statement that break a constraint. Up to `limit` are set aside, and one more is an error. */
export class Rejections {
  readonly reasons = new Map<number, string>();
  private readonly indispensable: { readonly start: number; readonly end: number }[] = [];

  constructor(
    private readonly limit: number,
    /** For an import, where in the file a row came from. */
    private readonly placeOf?: (rowId: number) => string,
  ) {}

  /** How many more rows may be rejected. */
  get room(): number {
    return this.limit - this.reasons.size;
  }

  /** The new version of an updated row cannot be set aside, since the old one is gone. */
  insistOn(start: number, end: number): void {
    this.indispensable.push({ start, end });
  }

  add(rowId: number, error: DatabaseError): void {
    if (this.reasons.has(rowId)) return;
    if (this.room > 0 && !this.indispensable.some(({ start, end }) => start <= rowId && rowId < end)) {
      this.reasons.set(rowId, error.message);
      return;
    }
    const place = this.placeOf ? `${this.placeOf(rowId)}: ` : '';
    const hint =
      this.limit > 0 && this.room === 0
        ? `${this.limit} rows had been rejected already, which is the limit.`
        : undefined;
    throw new DatabaseError(error.condition, place + error.message, { hint });
  }

  rowIds(): Float64Array {
    return Float64Array.from(this.reasons.keys()).sort();
  }

  /** A count, and the first few reasons. */
  warnings(): string[] {
    const { size } = this.reasons;
    if (size === 0) return [];
    const shown = Array.from(this.rowIds().subarray(0, 100), (rowId) => `Rejected a row: ${this.reasons.get(rowId)}`);
    return size === 1 ? shown : [`${size} rows were rejected`, ...shown];
  }
}
