/** Calls, and the windows and sort keys that they hold. */
import { wordCategory } from '../parser/keywords.ts';
import type { Identifier } from '../tree/common.ts';
import type { Call, Frame, FrameBound, OrderItem, Window } from '../tree/expression.ts';
import { writeArithmetic } from './operators.ts';
import { clause, delimit, isRegular, list, phrase, refuse, type Writer } from './writer.ts';

const trimSides: ReadonlyMap<string, string> = new Map([
  ['trim', 'BOTH'],
  ['ltrim', 'LEADING'],
  ['rtrim', 'TRAILING'],
]);

function writeCallee(name: Identifier, writer: Writer): string {
  const [{ text, quoted }] = name.components;
  if (name.components.length > 1) return writer.write(name);
  const isCallable = !quoted && isRegular(text) && wordCategory(text).classes.includes('function');
  return isCallable ? text : delimit(text, writer.dialect.quote);
}

/** The standard's syntax for the functions that have one. The parser turns it back into the same call. */
function writeSpecialForm(name: string, { args }: Call, writer: Writer): string | undefined {
  const { name: dialect } = writer.dialect;
  const [first, second, third, fourth] = args;
  const form = `${name}/${args.length}`;
  if (form === 'position/2') return `POSITION(${writeArithmetic(second, writer)} IN ${writeArithmetic(first, writer)})`;
  if (form === 'date_part/2' && first.kind === 'literal' && first.type === 'string' && /^[a-z]+$/.test(first.value)) {
    return `EXTRACT(${first.value.toUpperCase()} FROM ${writer.write(second)})`;
  }
  if (dialect === 'caraway' || dialect === 'duckdb') return undefined;
  if (form === 'overlay/3' || form === 'overlay/4') {
    const head = `${writer.write(first)} PLACING ${writer.write(second)}`;
    return `OVERLAY(${phrase(head, clause('FROM', third, writer), clause('FOR', fourth, writer))})`;
  }
  if (form === 'substring/2' || form === 'substring/3') {
    return `SUBSTRING(${phrase(writer.write(first), clause('FROM', second, writer), clause('FOR', third, writer))})`;
  }
  if (trimSides.has(name) && args.length === 2) {
    return `TRIM(${trimSides.get(name)} ${writer.write(second)} FROM ${writer.write(first)})`;
  }
  return name === 'list_value' ? `ARRAY[${list(args, writer)}]` : undefined;
}

export function writeCall(node: Call, writer: Writer): string {
  const { name, args, distinct, orderBy, withinGroup, ignoreNulls, filter, over } = node;
  const isModified = distinct || ignoreNulls || filter || over || orderBy.length + withinGroup.length > 0;
  const isSimple = !isModified && name.components.length === 1 && args[0]?.kind !== 'star';
  const special = isSimple && writeSpecialForm(name.components[0].text.toLowerCase(), node, writer);
  return special || writePlainCall(node, writer);
}

export function writePlainCall(node: Call, writer: Writer): string {
  const { args, over } = node;
  const takesTreatment = args.length > 0 && args[0].kind !== 'star' && !(over && writer.dialect.name === 'ansi');
  const inside = phrase(
    node.distinct && 'DISTINCT',
    list(args, writer),
    clause('ORDER BY', node.orderBy, writer),
    node.ignoreNulls && takesTreatment && 'IGNORE NULLS',
  );
  const isNamed = over?.base && !over.frame && over.partitionBy.length + over.orderBy.length === 0;
  return phrase(
    `${writeCallee(node.name, writer)}(${inside})`,
    node.withinGroup.length > 0 && `WITHIN GROUP (${clause('ORDER BY', node.withinGroup, writer)})`,
    node.filter && `FILTER (${clause('WHERE', node.filter, writer)})`,
    node.ignoreNulls && !takesTreatment && 'IGNORE NULLS',
    clause('OVER', isNamed ? over.base : over, writer),
  );
}

export function writeWindow({ base, partitionBy, orderBy, frame }: Window, writer: Writer): string {
  return `(${phrase(
    base && writer.write(base),
    clause('PARTITION BY', partitionBy, writer),
    clause('ORDER BY', orderBy, writer),
    frame && writer.write(frame),
  )})`;
}

export function writeFrame({ unit, start, end, exclude }: Frame, writer: Writer): string {
  const extent = `${unit.toUpperCase()} BETWEEN ${writer.write(start)} AND ${writer.write(end)}`;
  return exclude ? `${extent} EXCLUDE ${exclude.toUpperCase()}` : extent;
}

export function writeFrameBound({ side, offset }: FrameBound, writer: Writer): string {
  return phrase(side !== 'current row' && (offset ? writer.write(offset) : 'UNBOUNDED'), side.toUpperCase());
}

export function writeOrderItem(node: OrderItem, writer: Writer): string {
  const { expression, direction, nulls, span } = node;
  const key = (): string =>
    phrase(expression.kind === 'star' ? 'ALL' : writer.write(expression), direction?.toUpperCase());
  if (!nulls) return key();
  if (writer.dialect.name !== 'mysql') return `${key()} NULLS ${nulls.toUpperCase()}`;
  // MySQL has no NULLS FIRST. It sorts NULL as the least value, and needs another key to do otherwise.
  if ((nulls === 'first') === (direction !== 'desc')) return key();
  if (expression.kind === 'literal') refuse('Placing the NULLs of a numbered column', node, writer);
  return `${writer.write({ kind: 'is', span, operand: expression, negated: nulls === 'first', test: 'null' })}, ${key()}`;
}
