/** Tells the kinds of function call apart. */
import type * as sql from '@caraway/sql';
import { DEFAULT_SCHEMA } from '../catalog/catalog.ts';
import type { ScalarFunction, SqlFunction } from '../functions/function.ts';
import { builtinScalar } from '../functions/registry.ts';
import { type Expression, literal } from '../plan/expression.ts';
import { isJson } from '../types/type.ts';
import { bindAggregate, bindGrouping, ORDERED_SETS } from './aggregates.ts';
import { callOf, resolve } from './coercion.ts';
import { bindConditional } from './conditionals.ts';
import { at, fail, unsupported } from './errors.ts';
import { folded } from './literals.ts';
import { type Binder, bind, keyOf, type Scope } from './scope.ts';
import { TABLE_FUNCTIONS } from './series.ts';
import { bindWindowCall } from './windows.ts';

/** The functions that are written without parentheses. */
const BARE_FUNCTIONS = /^(current_(date|time|timestamp|schema|catalog)|localtime|localtimestamp)$/;

/** With OVER, these aggregates mean the navigation functions, which can ignore NULLs. */
const WINDOW_NAMES: ReadonlyMap<string, string> = new Map([
  ['first', 'first_value'],
  ['last', 'last_value'],
]);

/** A stable function with no arguments reads the clock, which it does once for the statement. */
function readClock(record: ScalarFunction, { clock }: Binder): Expression {
  const { type } = resolve(record, []);
  const value = clock.get(record.name) ?? literal(record.evaluate({ parameters: [], result: type })([]), type);
  clock.set(record.name, value);
  return value;
}

function bindScalarCall(record: ScalarFunction, operands: readonly Expression[], binder: Binder): Expression {
  if (operands.length === 0) return record.volatility === 'stable' ? readClock(record, binder) : callOf(record, []);
  if (record === builtinScalar('age') && operands.length === 1) {
    return callOf(record, [readClock(builtinScalar('today'), binder), operands[0]]);
  }
  // A subscript takes a member of JSON, and a character of any other text.
  const takesMember = record === builtinScalar('array_extract') && isJson(operands[0].type);
  return callOf(takesMember ? builtinScalar('->') : record, operands);
}

export function bindBareFunction(name: string, { binder }: Scope): Expression | undefined {
  const record = BARE_FUNCTIONS.test(name) ? binder.functions.find(name) : undefined;
  return record?.kind === 'scalar' ? bindScalarCall(record, [], binder) : undefined;
}

/** `city.upper()` is `upper(city)`, unless what is before the dot is the schema of the functions. */
function withoutQualifier(node: sql.Call): sql.Call {
  const components = node.name.components.slice(0, -1);
  if (components.length === 0) return node;
  const name: sql.Identifier = { ...node.name, components: node.name.components.slice(-1) };
  const isSchema = components.length === 1 && [DEFAULT_SCHEMA, 'pg_catalog'].includes(keyOf(components[0]));
  return { ...node, name, args: isSchema ? node.args : [{ ...node.name, components }, ...node.args] };
}

function findFunction(name: string, node: sql.Call, { functions }: Binder): SqlFunction {
  if (TABLE_FUNCTIONS.includes(name) && !functions.find(name)) {
    unsupported(`${name} as a value`, node, `Use it as a table: FROM ${name}(…).`);
  }
  if (name === 'columns' || name === 'try') unsupported(`${name.toUpperCase()}(…)`, node);
  const navigates = node.over && !node.filter && !node.distinct && node.orderBy.length === 0;
  const renamed = node.withinGroup.length > 0 ? ORDERED_SETS.get(name) : navigates && WINDOW_NAMES.get(name);
  return at(node.name, () => functions.get(renamed || name));
}

function refuseModifiers(name: string, node: sql.Call): void {
  const ordered = node.orderBy.length + node.withinGroup.length > 0;
  if (node.over || node.filter || node.distinct || node.ignoreNulls || ordered) {
    fail('wrongObjectType', `${name} is not an aggregate, so it takes no OVER, FILTER, DISTINCT or ORDER BY`, node);
  }
}

export function bindCall(written: sql.Call, scope: Scope): Expression {
  const node = withoutQualifier(written);
  const name = keyOf(node.name.components[0]);
  const form =
    name === 'grouping' || name === 'grouping_id' ? bindGrouping(node, scope) : bindConditional(name, node, scope);
  if (form) {
    refuseModifiers(name, node);
    return form;
  }
  const record = findFunction(name, node, scope.binder);
  if (record.kind === 'scalar') {
    refuseModifiers(name, node);
    const operands = node.args.map((argument) => folded(bind(argument, scope)));
    return bindScalarCall(record, operands, scope.binder);
  }
  if (node.over) return bindWindowCall(record, node, scope);
  if (record.kind === 'window') fail('windowing', `${name} needs an OVER clause`, node);
  return bindAggregate(record, node, scope);
}
