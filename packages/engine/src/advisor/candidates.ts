/** The things of each kind that can be named from a place, nearest first. */
import { isReserved } from '@caraway/sql';
import type { Field, Names, Scope, Source } from '../binder/scope.ts';
import { TABLE_FUNCTIONS } from '../binder/series.ts';
import { type Catalog, type CatalogEntry, DEFAULT_SCHEMA } from '../catalog/catalog.ts';
import type { FunctionRegistry } from '../functions/registry.ts';
import type { Expression } from '../plan/expression.ts';
import { type SqlType, typeName } from '../types/type.ts';
import { type Environment, sameWord } from './environment.ts';
import { type Outliner, tryBind } from './outliner.ts';

export interface Candidate {
  readonly label: string;
  readonly kind: string;
  /** The qualified name of what it stands for. */
  readonly name: readonly string[];
  /** A column's type, a table's columns, or a function's signatures. */
  readonly details: readonly string[];
  readonly description?: string;
}

/** The binder makes these into forms of CASE or of grouping, so they have no record. */
const FORMS: readonly (readonly [name: string, signature: string, description: string])[] = [
  ['coalesce', '(T...) → T', 'The first argument that is not NULL.'],
  ['ifnull', '(T, T) → T', 'The first argument, or the second if the first is NULL.'],
  ['nullif', '(T, T) → T', 'NULL if the arguments are equal, and otherwise the first.'],
  ['if', '(BOOLEAN, T, T) → T', 'The second argument if the first is true, and otherwise the third.'],
  ['grouping', '(ANY...) → BIGINT', 'A bit for each argument, set if the grouping set leaves it out.'],
];

export function plain(kind: string, labels: readonly string[]): Candidate[] {
  return labels.map((label) => ({ label, kind, name: [label], details: [] }));
}

function describeColumns(columns: readonly { name: string; type: SqlType }[]): string[] {
  return columns.map(({ name, type }) => (type.kind === 'null' ? name : `${name} ${typeName(type)}`));
}

export function valued(label: string, kind: string, value: Expression | undefined, { origins }: Outliner): Candidate {
  const origin = value?.kind === 'column' ? origins.get(value.column.id) : undefined;
  const details = value && value.type.kind !== 'null' ? [typeName(value.type)] : [];
  return { label, kind, name: origin ?? [label], details };
}

export function columnsAmong(fields: readonly Field[], outliner: Outliner): Candidate[] {
  return fields
    .filter(({ hidden, key }) => !hidden || key !== 'rowid')
    .map(({ name, expression }) => valued(name, 'column', expression, outliner));
}

function scopesAround(innermost: Scope): Scope[] {
  const scopes: Scope[] = [];
  for (let scope: Scope | undefined = innermost; scope; scope = scope.outer) scopes.push(scope);
  return scopes;
}

function aliasesOf(scope: Scope, outliner: Outliner): Candidate[] {
  const { aliases } = scope;
  return (aliases?.items.slice(0, aliases.count) ?? []).flatMap(({ alias, expression }, count) => {
    const before = { ...scope, aliases: aliases && { ...aliases, count } };
    return alias ? [valued(alias.text, 'alias', tryBind(expression, before), outliner)] : [];
  });
}

export function columnsInScope(innermost: Scope, outliner: Outliner): Candidate[] {
  return scopesAround(innermost).flatMap((scope) => [
    ...columnsAmong(scope.names.fields, outliner),
    ...aliasesOf(scope, outliner),
  ]);
}

export function sourcesInScope(innermost: Scope): Names['sources'] {
  return scopesAround(innermost).flatMap(({ names }) => names.sources);
}

export function sourceCandidate(source: Source, outliner: Outliner): Candidate {
  const fields = source.fields.filter(({ hidden }) => !hidden);
  const label = outliner.spellings.get(source.key) ?? source.key;
  const name = outliner.tables.get(source) ?? [label];
  const details = describeColumns(fields.map((field) => ({ name: field.name, type: field.expression.type })));
  return { label, kind: 'table', name, details };
}

export function commonTables({ commonTables: innermost }: Scope, outliner: Outliner): Candidate[] {
  const found: Candidate[] = [];
  for (let table = innermost; table; table = table.previous) {
    const label = outliner.spellings.get(table.key) ?? table.key;
    found.push({ label, kind: 'table', name: [label], details: describeColumns(table.read().columns) });
  }
  return found;
}

function entriesOf(catalog: Catalog, schema = DEFAULT_SCHEMA): CatalogEntry[] {
  return [...catalog.entries()].filter((entry) => sameWord(entry.schema, schema));
}

export function relations(catalog: Catalog, schema?: string): Candidate[] {
  return entriesOf(catalog, schema).map((entry) => ({
    label: entry.name,
    kind: entry.kind === 'table' ? 'table' : 'view',
    name: [entry.schema, entry.name],
    details: entry.kind === 'view' ? [] : describeColumns(entry.kind === 'table' ? entry.table.columns : entry.columns),
  }));
}

export function indexes(catalog: Catalog, schema?: string): Candidate[] {
  return entriesOf(catalog, schema).flatMap((entry) =>
    (entry.kind === 'table' ? entry.table.indexes : []).map(({ name }) => ({
      label: name,
      kind: 'index',
      name: [entry.schema, name],
      details: [`on ${entry.name}`],
    })),
  );
}

export function schemas({ schemas: own, options }: Environment): Candidate[] {
  return plain('schema', [...new Set([...own, ...Array.from(options.catalog.entries(), ({ schema }) => schema)])]);
}

function functionCandidate(label: string, signatures: readonly string[], description: string): Candidate {
  return { label, kind: 'function', name: [label], details: signatures.map((text) => label + text), description };
}

const listedFunctions = new WeakMap<FunctionRegistry, readonly Candidate[]>();

export function functions(registry: FunctionRegistry): readonly Candidate[] {
  const listed = listedFunctions.get(registry) ?? listFunctions(registry);
  listedFunctions.set(registry, listed);
  return listed;
}

/** Operators have records too, but cannot be called by name. */
function listFunctions(registry: FunctionRegistry): Candidate[] {
  const recorded = registry.all().flatMap(({ name, aliases = [], signatures, description }) => {
    const texts = signatures.map(({ text }) => text);
    return [name, ...aliases].map((label) => functionCandidate(label, texts, description));
  });
  const forms = FORMS.map(([name, signature, description]) => functionCandidate(name, [signature], description));
  return [...recorded, ...forms]
    .filter(({ label }) => /^\w+$/.test(label) && (!isReserved(label) || label === 'left' || label === 'right'))
    .sort((left, right) => (left.label < right.label ? -1 : 1));
}

export function tableFunctions(): Candidate[] {
  const signatures = ['(BIGINT, BIGINT?, BIGINT?)', '(TIMESTAMP, TIMESTAMP, INTERVAL)'];
  return TABLE_FUNCTIONS.map((name) => functionCandidate(name, signatures, 'A table of evenly spaced values.'));
}
