/** Literals, parameters, types and casts. */
import { isReserved } from '../parser/keywords.ts';
import type { TypeName } from '../tree/common.ts';
import type { Cast, Interval, Literal, Parameter } from '../tree/expression.ts';
import { delimit, phrase, refuse, type Writer } from './writer.ts';

/** MySQL's CAST has its own short list of types. */
const mysqlCastTargets: readonly [RegExp, string][] = [
  [/^(tiny|small|big)?int(eger|[248])?$/, 'signed'],
  [/^(varchar|text|string)$/, 'char'],
  [/^(blob|bytea|varbinary)$/, 'binary'],
  [/^numeric$/, 'decimal'],
];

export function writeLiteral({ type, value }: Literal, { dialect }: Writer): string {
  if (type === 'blob') return dialect.blob(value);
  if (type === 'null' || type === 'boolean') return value.toUpperCase();
  if (type !== 'string') return value;
  return delimit(dialect.name === 'mysql' ? value.replaceAll('\\', '\\\\') : value, "'");
}

export function writeParameter(node: Parameter, writer: Writer): string {
  if (writer.dialect.numbersParameters) return `$${node.index + 1}`;
  return node.index === writer.parameters++
    ? '?'
    : refuse('A parameter that is repeated or out of order', node, writer);
}

export function writeType({ name, modifiers }: TypeName, { dialect }: Writer): string {
  const base = name.replace(/(?<=.)(\[\])+$/s, '');
  const size = modifiers.length > 0 ? `(${modifiers.join(', ')})` : '';
  if (dialect.name === 'ansi' && /^time(stamp)?tz$/.test(name)) {
    return `${name.slice(0, -2).toUpperCase()}${size} WITH TIME ZONE`;
  }
  if (dialect.name === 'mysql' && name === 'varchar' && !size) return 'TEXT';
  const isPlain = /^[a-z_]\w*$/.test(base) && !isReserved(base);
  const spelling = dialect.types.get(base) ?? (isPlain ? base.toUpperCase() : delimit(base, dialect.quote));
  return spelling + size + name.slice(base.length);
}

export function writeCast(node: Cast, writer: Writer): string {
  const { operand, type } = node;
  const { name: dialect } = writer.dialect;
  if (type.name === 'interval' && (dialect === 'mysql' || dialect === 'ansi')) {
    refuse('An interval with no unit', node, writer);
  }
  const isText = operand.kind === 'literal' && operand.type === 'string';
  if (isText && !node.try && type.modifiers.length === 0 && /^(date|time|timestamp|interval)$/.test(type.name)) {
    return `${type.name.toUpperCase()} ${writer.write(operand)}`;
  }
  const name = (dialect === 'mysql' && mysqlCastTargets.find(([ours]) => ours.test(type.name))?.[1]) || type.name;
  return `${node.try ? 'TRY_CAST' : 'CAST'}(${writer.write(operand)} AS ${writeType({ ...type, name }, writer)})`;
}

export function writeInterval({ value, unit, to }: Interval, writer: Writer): string {
  const { name: dialect } = writer.dialect;
  const fields = phrase(unit, to && `to ${to}`).toUpperCase();
  const type = value.kind === 'literal' ? value.type : undefined;
  const text = writer.write(value);
  if (dialect !== 'ansi' && dialect !== 'postgresql') {
    return `INTERVAL ${type === 'string' || type === 'integer' ? text : `(${text})`} ${fields}`;
  }
  // These two take only a string, and PostgreSQL wants the units that the standard lacks inside it.
  const isStandard = /^(year|month|day|hour|minute|second)$/.test(unit);
  const interval = (count: string): string =>
    isStandard ? `INTERVAL ${count} ${fields}` : `INTERVAL ${count.slice(0, -1)} ${unit}'`;
  if (type === 'string' || type === 'integer') return interval(type === 'string' ? text : `'${text}'`);
  return `((${text}) * ${interval("'1'")})`;
}
