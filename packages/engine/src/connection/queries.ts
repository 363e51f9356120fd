/** The statements that only read. */
import {
  type Describe,
  type Identifier,
  parseStatement,
  type Query,
  type Select,
  type Show,
  type Statement,
} from '@caraway/sql';
import type { BoundQuery } from '../binder/bound.ts';
import { bindQuery, findEntry } from '../binder/index.ts';
import { DEFAULT_SCHEMA } from '../catalog/catalog.ts';
import { keyOf } from '../catalog/directory.ts';
import { sameName, type TableRecord } from '../catalog/records.ts';
import { recordOf } from '../catalog/statement-catalog.ts';
import { DatabaseError } from '../errors.ts';
import { execute } from '../exec/index.ts';
import type { Profile } from '../exec/stream.ts';
import { explain } from '../optimizer/index.ts';
import { typeName, VARCHAR } from '../types/type.ts';
import type { Value } from '../types/value.ts';
import type { Context } from './context.ts';
import { neverNull } from './nullability.ts';
import type { Command } from './parse.ts';
import type { QueryPlan } from './plan-cache.ts';
import { type Output, type OutputColumn, outputOf } from './results.ts';
import { schemaNamed } from './schema/names.ts';
import { isSetting } from './settings.ts';

export function outputColumns({ relation, columns }: BoundQuery): QueryPlan['columns'] {
  const required = neverNull(relation);
  return columns.map(({ id, name, type }) => ({ id, name, type, nullable: !required.has(id) }));
}

export function bindSelect(context: Context, { statement, parameters }: Command<Query>): Promise<BoundQuery> {
  return context.bind(parameters, (options) => bindQuery(statement, options));
}

export async function select(context: Context, command: Command<Query>): Promise<Output> {
  const { relation, columns } = await planSelect(context, command);
  return { columns, batches: () => execute(relation, columns, context.execution) };
}

async function planSelect(context: Context, command: Command<Query>): Promise<QueryPlan> {
  const { database, directory, settings, transaction } = context;
  const inputs = { directory, settings, parameters: command.parameters ?? [] };
  const cached = database.plans.get(command.statement, inputs);
  if (cached) {
    for (const key of cached.reads) transaction.reads.keys.add(key);
    return cached;
  }
  const bound = await bindSelect(context, command);
  const relation = context.optimize(bound.relation, bound.columns);
  const plan = { relation, columns: outputColumns(bound), reads: Array.from(bound.dependencies, keyOf) };
  if (bound.reusable && !transaction.reads.everything) database.plans.set(command.statement, inputs, plan);
  return plan;
}

export function planOutput(context: Context, lines: () => Promise<readonly string[]>): Output {
  return outputOf(context, { plan: VARCHAR }, async () => (await lines()).map((line) => [line]));
}

export async function explainQuery(context: Context, command: Command<Query>, analyze: boolean): Promise<string[]> {
  const { relation, columns } = await bindSelect(context, command);
  const plan = context.optimize(relation, columns);
  if (!analyze) return explain(plan);
  const profile: Profile = new Map();
  for await (const _ of execute(plan, columns, context.execution, profile));
  return explain(plan, profile);
}

export function cannotExplain({ span }: Statement): DatabaseError {
  return new DatabaseError('notSupported', 'EXPLAIN takes a query, INSERT, UPDATE, DELETE or MERGE', { span });
}

const description = {
  column_name: VARCHAR,
  column_type: VARCHAR,
  null: VARCHAR,
  key: VARCHAR,
  default: VARCHAR,
  extra: VARCHAR,
};

export function describe(context: Context, command: Command<Describe>): Output {
  const { target } = command.statement;
  return outputOf(context, description, async () => {
    if (target.kind === 'identifier') return describeEntry(context, target);
    return outputColumns(await bindSelect(context, { ...command, statement: target })).map(describeColumn);
  });
}

/** A view is bound afresh, since its tables may have changed. */
function describeEntry(context: Context, name: Identifier): Value[][] {
  const options = context.bindOptions([]);
  const entry = findEntry(options.catalog, name);
  if (entry.kind === 'table') return describeTable(recordOf(entry.table));
  const { span } = name;
  const everything = parseStatement('FROM t') as Query & { body: Select };
  const body = { ...everything.body, from: [{ kind: 'table', span, name } as const] };
  return outputColumns(bindQuery({ ...everything, body }, options)).map(describeColumn);
}

function describeColumn({ name, type, nullable }: OutputColumn): Value[] {
  return [name, typeName(type), nullable ? 'YES' : 'NO', null, null, null];
}

function describeTable({ columns, indexes }: TableRecord): Value[][] {
  return columns.map((column) => {
    const keys = indexes.filter((index) => index.keys.some(({ columnId }) => columnId === column.id));
    const has = (constraint: string) => keys.some((index) => index.constraint === constraint);
    const key = has('primary key') ? 'PRI' : has('unique') ? 'UNI' : null;
    return [...describeColumn(column).slice(0, 3), key, column.default ?? null, column.identity ? 'identity' : null];
  });
}

export function show(context: Context, { subject, name }: Show): Output {
  const word = name?.components.map(({ text }) => text.toLowerCase()).join('.') ?? '';
  if (subject === 'name' && name) {
    if (isSetting(word)) return outputOf(context, { [word]: VARCHAR }, () => [[String(context.settings[word])]]);
    return outputOf(context, description, () => describeEntry(context, name));
  }
  context.transaction.reads.everything = true;
  const records = [...context.directory.records.values()].sort(
    (a, b) => a.schema.localeCompare(b.schema, 'en') || a.name.localeCompare(b.name, 'en'),
  );
  if (subject === 'all tables') {
    const rows = records.map((record) => [record.schema, record.name, record.kind]);
    return outputOf(context, { schema: VARCHAR, name: VARCHAR, kind: VARCHAR }, () => rows);
  }
  const schema = name ? schemaNamed(context, { text: word, span: name.span }) : DEFAULT_SCHEMA;
  const names = records.filter((record) => sameName(record.schema, schema)).map((record) => [record.name]);
  return outputOf(context, { name: VARCHAR }, () => names);
}
