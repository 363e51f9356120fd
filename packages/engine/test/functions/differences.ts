/** Where a function differs from DuckDB's on purpose, as patterns over the messages of the comparison. */

/** DuckDB refuses these, and they have a plain answer here. */
const MORE_LENIENT =
  /^([-+]\(DECIMAL|\*\(.*INTERVAL|strlen\(BLOB|bin\(BLOB|[lr]pad\(VARCHAR, INTEGER\)|sum\(INTERVAL|from_base64|format|strftime.* of <><|(REAL|DOUBLE|VARCHAR) to (HUGEINT|DECIMAL)|VARCHAR to TIME.* of < |VARCHAR to INTERVAL of <\+).*, not an error$/s;

const KNOWN: readonly RegExp[] = [
  MORE_LENIENT,
  // There are no infinite dates, and none before DuckDB's -infinity.
  /is an error, not -?infinity$|is an error, not 5877642-06-23 \(BC\)$/,
  // The remainder of the least integer and -1 is 0, though their quotient overflows.
  /^%.*<-1> is 0, not an error$/,
  // DuckDB ignores whatever follows a date or a clock reading, and a pattern that it cannot compile in this one case.
  /^VARCHAR to (DATE of <2024-02-03.+>|INTERVAL of <04:05:06\+02>) is an error|^regexp_extract.*<\(.*> is an error, not $/s,
  // DuckDB wraps around on overflow, or gives a value with the wrong sign or scale.
  /^round\(\w*INT\w*, -\d\) of <-?(12[78]|2147483647|2147483648|922337203685477580\d|17014\d+)>/,
  /^(atanh\(DOUBLE\) of <-1.0>|BOOLEAN to DECIMAL\(20,20\) of <true>|bit_count\(HUGEINT\)|printf.* of (<%x.*><-|<%\+08.*><-?(nan|inf)>))/,
  // 128 bits do not fit in DuckDB's TINYINT.
  /^bit_count.* has type SMALLINT/,
  // These are exact here, where DuckDB estimates or computes in narrower floats.
  /^(approx_count_distinct|avg\(INTERVAL\)|REAL to DECIMAL|quantile_cont\(TIMESTAMP, 0.9\)|VARCHAR to INTERVAL of <\d\.\d{7})/,
  // DuckDB's least and greatest order intervals differently from its comparisons.
  /^(least|greatest)\(INTERVAL/,
  // DuckDB rounds to a day before it adds an offset that is not whole days.
  /^time_bucket\(.*DATE, INTERVAL\) of .*:.*> is/,
];

export function isKnownDifference(difference: string): boolean {
  return KNOWN.some((pattern) => pattern.test(difference));
}
