import { DatabaseError } from '../../errors.ts';
import { hexByte } from '../../types/format.ts';
import { isJson, isZoned, type SqlType, typeName } from '../../types/type.ts';
import { scalar } from '../define.ts';

export const CATALOG_NAME = 'caraway';

/** The name as DuckDB spells it. */
function reportedName(type: SqlType): string {
  if (isJson(type)) return 'JSON';
  if (isZoned(type)) return 'TIMESTAMP WITH TIME ZONE';
  return type.kind === 'real' ? 'FLOAT' : type.kind === 'null' ? '"NULL"' : typeName(type);
}

/** Version 4. `crypto.randomUUID` exists only on secure origins. */
function randomUuid(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  return Array.from(bytes, hexByte)
    .join('')
    .toLowerCase()
    .replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

export const SYSTEM_FUNCTIONS = [
  scalar({
    name: 'typeof',
    signatures: ['ANY → VARCHAR'],
    description: 'The name of the type of an expression.',
    example: ['typeof(1.5)', 'DECIMAL(2,1)'],
    nulls: 'custom',
    total: true,
    prepare:
      ({ parameters: [type] }) =>
      () =>
        reportedName(type),
  }),
  scalar({
    name: 'current_schema',
    signatures: ['→ VARCHAR'],
    description: 'The schema of a name that is written without one.',
    example: ['current_schema()', 'main'],
    total: true,
    apply: () => 'main',
  }),
  scalar({
    name: 'current_database, current_catalog',
    signatures: ['→ VARCHAR'],
    description: 'The name that `information_schema` gives the database.',
    example: ['length(current_database()) > 0', 'true'],
    volatility: 'stable',
    total: true,
    apply: () => CATALOG_NAME,
  }),
  scalar({
    name: 'uuid, gen_random_uuid, uuidv4',
    signatures: ['→ VARCHAR'],
    description: 'A random UUID, as text.',
    example: ['length(uuid()::VARCHAR)', '36'],
    volatility: 'volatile',
    apply: randomUuid,
  }),
  scalar({
    name: 'error',
    signatures: ['VARCHAR → NULL'],
    description: 'Fails with a message.',
    example: ["CASE WHEN 1 < 2 THEN 'fine' ELSE error('broken') END", 'fine'],
    volatility: 'volatile',
    apply(message: string) {
      throw new DatabaseError('dataException', message);
    },
  }),
];
