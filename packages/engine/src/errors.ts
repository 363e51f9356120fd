/** PostgreSQL's SQLSTATE for each condition that the engine reports. */
export const sqlState = {
  notSupported: '0A000',
  connectionClosed: '08003',
  cardinality: '21000',
  dataException: '22000',
  outOfRange: '22003',
  invalidDatetime: '22007',
  datetimeOverflow: '22008',
  invalidRegex: '2201B',
  invalidEncoding: '22021',
  invalidParameter: '22023',
  invalidEscape: '22025',
  invalidText: '22P02',
  badFileFormat: '22P04',
  notNull: '23502',
  duplicateKey: '23505',
  checkViolation: '23514',
  activeTransaction: '25001',
  readOnly: '25006',
  noTransaction: '25P01',
  dependentObjects: '2BP01',
  externalRoutine: '38000',
  undefinedSchema: '3F000',
  serializationFailure: '40001',
  syntax: '42601',
  duplicateColumn: '42701',
  ambiguousColumn: '42702',
  undefinedColumn: '42703',
  undefinedObject: '42704',
  duplicateObject: '42710',
  duplicateAlias: '42712',
  grouping: '42803',
  typeMismatch: '42804',
  wrongObjectType: '42809',
  cannotCast: '42846',
  undefinedFunction: '42883',
  generatedAlways: '428C9',
  undefinedTable: '42P01',
  undefinedParameter: '42P02',
  duplicateSchema: '42P06',
  duplicateTable: '42P07',
  invalidColumnReference: '42P10',
  invalidDefinition: '42P16',
  invalidRecursion: '42P19',
  windowing: '42P20',
  quota: '53100',
  outOfMemory: '53200',
  tooComplex: '54001',
  lockTimeout: '55P03',
  cancelled: '57014',
  io: '58030',
  internal: 'XX000',
  corrupt: 'XX001',
} as const;

export type Condition = keyof typeof sqlState;

/** Offsets into the statement's text; `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface ErrorDetails {
  readonly span?: Span;
  readonly hint?: string;
  readonly cause?: unknown;
}

/** A failure that the user can act on. Anything else that is thrown is a bug, and is reported as XX000. */
export class DatabaseError extends Error {
  readonly code: string;
  readonly span?: Span;
  readonly hint?: string;

  constructor(
    readonly condition: Condition,
    message: string,
    details: ErrorDetails = {},
  ) {
    super(message, { cause: details.cause });
    this.code = sqlState[condition];
    this.span = details.span;
    this.hint = details.hint;
  }
}

/** Returns a value that an invariant says is there. */
export function required<T>(value: T | null | undefined, what: string): T {
  if (value === undefined || value === null) throw new Error(`Missing ${what}`);
  return value;
}
