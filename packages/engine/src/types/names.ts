import { DatabaseError } from '../errors.ts';
import { decimal, JSON_TEXT, MAX_PRECISION, type SqlType, TIMESTAMPTZ, type TypeKind } from './type.ts';

const SPELLINGS: Readonly<Record<Exclude<TypeKind, 'null'>, string>> = {
  boolean: 'bool,logical',
  tinyint: 'int1',
  smallint: 'int2,int16,short',
  integer: 'int,int4,int32,signed',
  bigint: 'int8,int64,long',
  hugeint: 'int128',
  decimal: 'dec,numeric',
  real: 'float,float4',
  double: 'double precision,float8',
  varchar: 'text,string,char,character,character varying,char varying,bpchar,nvarchar,nchar,json,uuid',
  blob: 'bytea,binary,varbinary',
  date: '',
  time: 'time without time zone',
  timestamp: 'datetime,timestamp_us,timestamp without time zone,timestamptz,timestamp with time zone',
  interval: '',
};

const KINDS = new Map(
  Object.entries(SPELLINGS).flatMap(([kind, others]) =>
    [kind, ...others.split(',').filter(Boolean)].map((name) => [name, kind as TypeKind] as const),
  ),
);

const UNSUPPORTED =
  /^(u(tiny|small|big|huge)?int(eger|\d+)?|timetz|time with time zone|timestamp_(s|ms|ns)|bit(string)?|bignum|varint|struct|row|map|list|union|enum|variant|jsonb|money|(big|small)?serial|.*\])$/;

/** The canonical name of each type, in upper case. */
export const TYPE_NAMES: readonly string[] = Object.keys(SPELLINGS).map((name) => name.toUpperCase());

function decimalOf(modifiers: readonly number[]): SqlType {
  const [precision, scale = 0] = modifiers.length > 0 ? modifiers : [18, 3];
  if (modifiers.length > 2 || precision < 1 || precision > MAX_PRECISION || scale < 0 || scale > precision) {
    throw new DatabaseError(
      'invalidParameter',
      `DECIMAL(${modifiers}) is not a type: the precision must be from 1 to ${MAX_PRECISION}, and the scale from 0 to the precision`,
    );
  }
  return decimal(precision, scale);
}

/** `modifiers` are the numbers in parentheses. The length of a text type is not enforced. */
export function typeFromName(name: string, modifiers: readonly number[] = []): SqlType {
  const spelling = name.toLowerCase();
  const kind = KINDS.get(spelling);
  if (!kind) {
    const hint = `The types are ${TYPE_NAMES.join(', ')}.`;
    throw UNSUPPORTED.test(spelling)
      ? new DatabaseError('notSupported', `Type ${name.toUpperCase()} is not supported`, { hint })
      : new DatabaseError('undefinedObject', `Type "${name}" does not exist`, { hint });
  }
  if (spelling === 'timestamptz' || spelling === 'timestamp with time zone') return TIMESTAMPTZ;
  if (spelling === 'json') return JSON_TEXT;
  if (kind === 'decimal') return decimalOf(modifiers);
  if (spelling === 'float' && modifiers[0] > 24) return { kind: 'double' };
  if (modifiers.length > 0 && !['varchar', 'blob', 'real', 'time', 'timestamp', 'interval'].includes(kind)) {
    throw new DatabaseError('syntax', `Type ${name.toUpperCase()} takes no length or precision`);
  }
  return { kind };
}
