/** Finds what a column name or a `*` refers to. */
import type * as sql from '@caraway/sql';
import { didYouMean } from '../functions/suggest.ts';
import type { Expression } from '../plan/expression.ts';
import { memoize } from '../plan/immutable.ts';
import { isVolatile, referencedColumns } from '../plan/traverse.ts';
import { dotted, fail, unsupported } from './errors.ts';
import {
  bind,
  type Field,
  firstAliases,
  followsGrouping,
  inClause,
  isCatalogName,
  keyOf,
  type Names,
  type Scope,
  type Source,
} from './scope.ts';

function sourcesNamed({ sources }: Names, qualifier: readonly sql.Name[]): Source[] {
  const [table, schema, database] = qualifier.map(keyOf).reverse();
  if (qualifier.length > (isCatalogName(database) ? 3 : 2)) return [];
  const anySchema = schema === undefined || isCatalogName(schema);
  return sources.filter((source) => source.key === table && (anySchema || source.schema === schema));
}

/** Shorter lists are searched, since an index costs as much as dozens of searches. */
const INDEXED_FIELDS = 512;

const fieldsByKey = memoize((fields: readonly Field[]) => {
  const byKey = new Map<string, Field[]>();
  for (const field of fields) byKey.set(field.key, [...(byKey.get(field.key) ?? []), field]);
  return byKey;
});

function fieldsNamed(fields: readonly Field[], key: string): Field[] {
  return fields.length < INDEXED_FIELDS
    ? fields.filter((field) => field.key === key)
    : (fieldsByKey(fields).get(key) ?? []);
}

function preferVisible(found: Field[]): Field[] {
  return found.length > 1 && found.some(({ hidden }) => !hidden) ? found.filter(({ hidden }) => !hidden) : found;
}

/** Looks in one FROM clause only. */
export function findField(names: Names, components: readonly sql.Name[], place: sql.Spanned): Field | undefined {
  const name = components[components.length - 1];
  const key = keyOf(name);
  const named: Field[] = [];
  for (const { fields } of components.length > 1 ? sourcesNamed(names, components.slice(0, -1)) : [names]) {
    named.push(...fieldsNamed(fields, key));
  }
  const found = preferVisible(named);
  if (found.length <= 1) return found[0];
  const owners = names.sources.filter(({ key, fields }) => key && fields.some((field) => found.includes(field)));
  const spellings = new Set(owners.map(({ key }) => `"${key}.${name.text}"`));
  const hint = spellings.size > 1 ? `Write ${[...spellings].join(' or ')}.` : 'Give each table its own alias.';
  return fail('ambiguousColumn', `Column "${dotted(components)}" is ambiguous`, place, hint);
}

/** Notes where a field is used, for the error if it turns out not to be grouped. */
export function useField({ expression }: Field, scope: Scope, { span }: sql.Spanned): Expression {
  const uses = followsGrouping(scope) ? scope.block?.uses : undefined;
  if (uses) for (const id of referencedColumns(expression)) if (!uses.has(id)) uses.set(id, span);
  return expression;
}

/** An alias stands for its expression, which in turn sees only the aliases before it. */
function expandAlias(name: sql.Name, scope: Scope): Expression | undefined {
  const { aliases } = scope;
  const position = aliases?.positions.get(keyOf(name));
  if (!aliases || position === undefined || position >= aliases.count) return undefined;
  scope.binder.countExpansion();
  const clause = scope.clause === 'HAVING' ? 'SELECT' : scope.clause;
  const value = bind(aliases.items[position].expression, inClause(scope, clause, firstAliases(aliases, position)));
  if (isVolatile(value)) {
    const message = `Alias "${name.text}" cannot be used here, since its expression would give another value`;
    fail('notSupported', message, name, 'Compute it in a subquery.');
  }
  return value;
}

/** A column wins over an alias, except in HAVING, where only a grouped one does. */
function yieldsToAlias({ expression }: Field, { clause, block }: Scope): boolean {
  return clause === 'HAVING' && expression.kind === 'column' && !block?.groupedIds.has(expression.column.id);
}

/** Searches from the innermost query outwards. */
export function findColumn(node: sql.Identifier, innermost: Scope): Expression | undefined {
  const { components } = node;
  for (let scope: Scope | undefined = innermost; scope; scope = scope.outer) {
    const field = findField(scope.names, components, node);
    const mayBeAlias = components.length === 1 && (!field || yieldsToAlias(field, scope));
    const aliased = mayBeAlias ? expandAlias(components[0], scope) : undefined;
    if (aliased) return aliased;
    if (field) return useField(field, scope, node);
  }
  return undefined;
}

/** Everything that a name can refer to from a scope, innermost first. */
export function visibleNames(innermost: Scope): Names & { readonly aliases: readonly string[] } {
  const scopes: Scope[] = [];
  for (let scope: Scope | undefined = innermost; scope; scope = scope.outer) scopes.push(scope);
  const items = scopes.flatMap(({ aliases }) => aliases?.items.slice(0, aliases.count) ?? []);
  return {
    sources: scopes.flatMap(({ names }) => names.sources),
    fields: scopes.flatMap(({ names }) => names.fields),
    aliases: items.flatMap(({ alias }) => alias?.text ?? []),
  };
}

function requireSources(names: Names, qualifier: readonly sql.Name[]): Source[] {
  const sources = sourcesNamed(names, qualifier);
  if (sources.length > 0) return sources;
  const table = qualifier[qualifier.length - 1];
  const hint = didYouMean(table.text, names.sources.map(({ key }) => key).filter(Boolean));
  const span = { start: qualifier[0].span.start, end: table.span.end };
  return fail('undefinedTable', `Table "${dotted(qualifier)}" is not in the FROM clause`, { span }, hint);
}

export function missingColumn(node: sql.Identifier, scope: Scope): never {
  const visible = visibleNames(scope);
  const qualifier = node.components.slice(0, -1);
  const candidates =
    qualifier.length > 0
      ? requireSources(visible, qualifier).flatMap(({ fields }) => fields.map(({ name }) => name))
      : [...visible.fields.map(({ name }) => name), ...visible.aliases];
  const name = node.components[qualifier.length];
  const quoting = name.quoted && qualifier.length === 0 ? 'Text goes in single quotes.' : undefined;
  const hint = didYouMean(name.text, candidates) ?? quoting;
  if (sourcesNamed(visible, node.components).length > 0)
    unsupported('A whole row as a value', node, 'Name its columns.');
  if (keyOf(name) === 'merge_action' && scope.clause === 'RETURNING') unsupported('merge_action', node);
  return fail('undefinedColumn', `Column "${dotted(node.components)}" does not exist`, node, hint);
}

/** One column of a select list: as written, or a field that `*` stood for. */
export interface Output extends sql.SelectItem {
  readonly field?: Field;
}

function starFields(star: sql.Star, names: Names): Field[] {
  const fields =
    star.qualifier.length > 0 ? requireSources(names, star.qualifier).flatMap(({ fields }) => fields) : names.fields;
  return fields.filter(({ hidden }) => !hidden);
}

/** The fields of a star that an EXCLUDE, REPLACE or RENAME entry names. */
function mentioned(node: sql.Identifier, fields: readonly Field[], names: Names): Field[] {
  const name = node.components[node.components.length - 1];
  const only = node.components.length > 1 ? findField(names, node.components, node) : undefined;
  const found = fields.filter((field) => (node.components.length > 1 ? field === only : field.key === keyOf(name)));
  if (found.length > 0) return found;
  const hint = didYouMean(
    name.text,
    fields.map((field) => field.name),
  );
  return fail('undefinedColumn', `Column "${dotted(node.components)}" is not among those of the *`, node, hint);
}

/** A USING column is listed at the first of its two sides that is not excluded. */
function applyExclusions(star: sql.Star, listed: Field[], names: Names): { fields: Field[]; excluded: Field[] } {
  const sides = new Set<Field>();
  const excluded = star.exclude.flatMap((node) => {
    const own = node.components.length > 1 ? findField(names, node.components, node) : undefined;
    if (!own || !listed.some(({ merges }) => merges?.includes(own))) return mentioned(node, listed, names);
    sides.add(own);
    return [];
  });
  if (sides.size === 0) return { fields: listed, excluded };
  const all = names.sources.flatMap(({ fields }) => fields);
  const place = (field: Field): number => {
    const side = field.merges ? field.merges.find((each) => !sides.has(each)) : field;
    return side?.merges ? place(side) : side ? all.indexOf(side) : -1;
  };
  return { fields: listed.filter((field) => place(field) >= 0).sort((a, b) => place(a) - place(b)), excluded };
}

function expandStar(star: sql.Star, names: Names): Output[] {
  if (names.sources.length === 0) fail('syntax', 'A * needs a FROM clause', star);
  const { fields, excluded } = applyExclusions(star, starFields(star, names), names);
  const plain = (field: Field): Output => ({ kind: 'selectItem', span: star.span, expression: star, field });
  const changes = new Map<Field, Output | 'excluded'>();
  for (const field of excluded) changes.set(field, 'excluded');
  for (const item of star.replace) {
    if (!item.alias) fail('syntax', 'REPLACE needs AS and a column name', item);
    const node: sql.Identifier = { kind: 'identifier', span: item.alias.span, components: [item.alias] };
    for (const field of mentioned(node, fields, names)) changes.set(field, item);
  }
  for (const { expression, alias } of star.rename) {
    if (expression.kind !== 'identifier') fail('syntax', 'RENAME needs a column name', expression);
    for (const field of mentioned(expression, fields, names)) changes.set(field, { ...plain(field), alias });
  }
  return fields.map((field) => changes.get(field) ?? plain(field)).filter((output) => output !== 'excluded');
}

export function expandStars(items: readonly sql.SelectItem[], names: Names): Output[] {
  const outputs: Output[] = [];
  for (const item of items) {
    if (item.expression.kind !== 'star') outputs.push(item);
    else for (const output of expandStar(item.expression, names)) outputs.push(output);
  }
  if (outputs.length === 0) fail('syntax', 'The select list has no columns', items[0]);
  return outputs;
}
