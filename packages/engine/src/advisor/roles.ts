/** Decides from the nodes around a word what kind of thing it names, and lists the things of that kind. */
import type * as sql from '@caraway/sql';
import type { Field } from '../binder/scope.ts';
import { TYPE_NAMES } from '../types/names.ts';
import * as candidates from './candidates.ts';
import { type Candidate, plain } from './candidates.ts';
import { type Environment, sameWord } from './environment.ts';
import { type Place, tableNamed, targetOf } from './place.ts';

function inExpression(qualifier: readonly string[], { scope, outliner }: Place, environment: Environment): Candidate[] {
  const sources = candidates.sourcesInScope(scope);
  const tables = (chosen: typeof sources): Candidate[] =>
    chosen.map((source) => candidates.sourceCandidate(source, outliner));
  if (qualifier.length === 0) {
    const schemas = candidates.schemas(environment).filter(({ label }) => sources.some(isInSchema(label)));
    const named = sources.filter(({ key }) => key !== 'unnamed_subquery');
    const functions = candidates.functions(outliner.functions);
    return [...candidates.columnsInScope(scope, outliner), ...tables(named), ...functions, ...schemas];
  }
  if (qualifier.length > 2) return [];
  const [last, schema] = [...qualifier].reverse();
  const source = sources.find((each) => sameWord(each.key, last) && (schema === undefined || isInSchema(schema)(each)));
  if (source) return candidates.columnsAmong(source.fields, outliner);
  return schema === undefined ? tables(sources.filter(isInSchema(last))) : [];
}

function isInSchema(name: string): (source: { readonly schema?: string }) => boolean {
  return ({ schema }) => schema === name.toLowerCase();
}

function inFrom(qualifier: readonly string[], { scope, outliner }: Place, environment: Environment): Candidate[] {
  const stored = inCatalog(qualifier, environment);
  if (qualifier.length > 0) return stored;
  return [...candidates.commonTables(scope, outliner), ...stored, ...candidates.tableFunctions()];
}

/** The tables, views or indexes of the schema that is named, or else those of the default schema, and the schemas. */
function inCatalog(qualifier: readonly string[], environment: Environment, only?: sql.ObjectType): Candidate[] {
  if (only === 'label') return plain('label', environment.labels);
  if (qualifier.length > 1) return [];
  const list = only === 'index' ? candidates.indexes : candidates.relations;
  const found = list(environment.options.catalog, qualifier[0]).filter(({ kind }) => !only || kind === only);
  return qualifier.length > 0 ? found : [...found, ...candidates.schemas(environment)];
}

function forIdentifier(node: sql.Identifier, place: Place, environment: Environment): Candidate[] {
  const [word, , holder, around] = place.path;
  const qualifier = textsBefore(word, node.components);
  switch (holder.kind) {
    case 'table': {
      const isTarget = 'table' in around && around.table === holder;
      return isTarget ? inCatalog(qualifier, environment, 'table') : inFrom(qualifier, place, environment);
    }
    case 'call':
      return (around.kind === 'tableFunction' && holder.name === node ? inFrom : inExpression)(
        qualifier,
        place,
        environment,
      );
    case 'drop':
    case 'alter':
      return inCatalog(qualifier, environment, holder.object);
    case 'truncate':
    case 'createIndex':
    case 'foreignKey':
    case 'vacuum':
    case 'analyze':
      return inCatalog(qualifier, environment, 'table');
    case 'describe':
      return inCatalog(qualifier, environment);
    case 'show':
      if (holder.subject === 'tables') return candidates.schemas(environment);
      return [
        ...inCatalog(qualifier, environment),
        ...plain('setting', qualifier.length > 0 ? [] : environment.settings),
      ];
    case 'createTable':
    case 'createView':
      return qualifier.length > 0 ? [] : plain('schema', environment.schemas);
    case 'collate':
      return holder.collation === node ? [] : inExpression(qualifier, place, environment);
    default:
      return inExpression(qualifier, place, environment);
  }
}

function textsBefore(word: sql.Node, names: readonly sql.Name[]): string[] {
  return names.filter(({ span }) => span.start < word.span.start).map(({ text }) => text);
}

function targetColumns({ path, outliner }: Place): Candidate[] {
  const fields = path.flatMap((node) => targetOf(node, outliner)?.fields ?? []);
  return candidates.columnsAmong(fields, outliner);
}

/** For USING. */
function sharedColumns(left: sql.TableReference, right: sql.TableReference, { scope, outliner }: Place): Candidate[] {
  const [first, second] = [left, right].map((side): readonly Field[] => outliner.from([side], scope).fields);
  const shared = first.filter(({ key }) => second.some((other) => other.key === key));
  return candidates.columnsAmong(shared, outliner);
}

/** What a word could name, nearest first. There is nothing where a name is being made up, as for an alias. */
export function candidatesAt(place: Place, environment: Environment): Candidate[] {
  const [word, parent] = place.path;
  if (word.kind === 'typeName') {
    // A word before a string is the type of a literal, or else the start of something that is not finished.
    const startsOperand = parent.kind === 'cast' && parent.span.start === word.span.start;
    return [...plain('type', TYPE_NAMES), ...(startsOperand ? inExpression([], place, environment) : [])];
  }
  switch (parent.kind) {
    case 'identifier':
      return forIdentifier(parent, place, environment);
    case 'star':
      return inExpression(textsBefore(word, parent.qualifier), place, environment);
    case 'join':
      return sharedColumns(parent.left, parent.right, place);
    case 'merge':
      return sharedColumns(parent.table, parent.source, place);
    case 'foreignKey':
      if (!parent.referenced.some((name) => name === word)) return word === parent.name ? [] : targetColumns(place);
      return candidates.columnsAmong(tableNamed(parent.table, place.outliner).fields, place.outliner);
    case 'keyConstraint':
      return word === parent.name ? [] : targetColumns(place);
    case 'rename':
      return word === parent.column ? targetColumns(place) : [];
    case 'insert':
    case 'onConflict':
    case 'assignment':
    case 'mergeInsert':
    case 'dropColumn':
    case 'setColumnDefault':
    case 'setColumnNullable':
    case 'setColumnType':
      return targetColumns(place);
    case 'window':
      return plain('window', place.scope.block?.namedWindows.map(({ name }) => name.text) ?? []);
    case 'set':
      return plain('setting', environment.settings);
    case 'createLabel':
      return word === parent.parent ? plain('label', environment.labels) : [];
    default:
      return [];
  }
}
