/** What one operator did in a run. The executor counts it, and EXPLAIN ANALYZE prints it. */
export interface Measurement {
  rows: number;
  /** Includes the time of the inputs. */
  milliseconds: number;
  /** Set on a join that a star scan has left with nothing to do. */
  skipped?: boolean;
}
