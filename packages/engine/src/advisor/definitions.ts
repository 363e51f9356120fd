/** Checks the names and types in CREATE, ALTER and DROP, and works out the environment that they would leave. */
import type * as sql from '@caraway/sql';
import { dotted, fail } from '../binder/errors.ts';
import { bindQuery, findEntry } from '../binder/index.ts';
import { type CatalogEntry, DEFAULT_SCHEMA, type QualifiedName } from '../catalog/catalog.ts';
import { didYouMean } from '../functions/suggest.ts';
import { indexes } from './candidates.ts';
import { attempt, type Environment, sameWord } from './environment.ts';
import { alterTable, emptyTable, withColumns, withConstraint, withIndex } from './table-changes.ts';

/** With no entry, the name is dropped. */
function put(environment: Environment, at: QualifiedName, entry?: CatalogEntry): Environment {
  const isAt = ({ schema, name }: QualifiedName): boolean => sameWord(schema, at.schema) && sameWord(name, at.name);
  const others = [...environment.options.catalog.entries()].filter((each) => !isAt(each));
  const entries = entry ? [...others, entry] : others;
  const find = (schema: string, name: string): CatalogEntry | undefined =>
    entries.find((each) => sameWord(each.name, name) && sameWord(each.schema, schema));
  return { ...environment, options: { ...environment.options, catalog: { find, entries: () => entries } } };
}

export function requireName(kind: 'schema' | 'label' | 'index' | 'setting', name: sql.Name, known: readonly string[]) {
  const found = known.find((each) => sameWord(each, name.text));
  const condition = kind === 'schema' ? 'undefinedSchema' : 'undefinedObject';
  return found ?? fail(condition, `The ${kind} "${name.text}" does not exist`, name, didYouMean(name.text, known));
}

function qualify({ components }: sql.Identifier, { schemas }: Environment): QualifiedName {
  const [name, schema] = [...components].reverse();
  return { schema: schema ? requireName('schema', schema, schemas) : DEFAULT_SCHEMA, name: name.text };
}

function findOfKind<Kind extends 'table' | 'view'>(name: sql.Identifier, kind: Kind, { options }: Environment) {
  const entry = findEntry(options.catalog, name);
  if (entry.kind !== kind) fail('wrongObjectType', `"${entry.name}" is not a ${kind}`, name);
  return entry as Extract<CatalogEntry, { kind: Kind }>;
}

function createRelation(node: sql.CreateTable | sql.CreateView, environment: Environment): Environment {
  const { options } = environment;
  const name = qualify(node.name, environment);
  const holder = options.catalog.find(name.schema.toLowerCase(), name.name.toLowerCase());
  if (holder && node.ifExists === 'ignore') return environment;
  if (holder && node.ifExists === 'error') {
    fail('duplicateTable', `The ${holder.kind} "${dotted(node.name.components)}" already exists`, node.name);
  }
  const columnNames = node.columnNames.map(({ text }) => text);
  const selected = node.query ? bindQuery(node.query, options).columns : [];
  if (node.kind === 'createView')
    return put(environment, name, { kind: 'view', ...name, columnNames, query: node.query });
  const copied = selected.map(({ name: own, type }, index) => ({ name: columnNames[index] ?? own, type }));
  const table = node.constraints.reduce(
    (changed, constraint) => withConstraint(changed, constraint, options),
    withColumns(emptyTable(name, copied), node.columns, options),
  );
  return put(environment, name, table);
}

function dropOne(object: sql.ObjectType, name: sql.Identifier, environment: Environment): Environment {
  const { schemas, labels, options } = environment;
  const word = name.components[name.components.length - 1];
  switch (object) {
    case 'table':
    case 'view':
      return put(environment, findOfKind(name, object, environment));
    case 'label': {
      const label = requireName('label', word, labels);
      return { ...environment, labels: labels.filter((each) => each !== label) };
    }
    case 'schema': {
      const schema = requireName('schema', word, schemas);
      const held = [...options.catalog.entries()].filter((entry) => sameWord(entry.schema, schema));
      const rest: Environment = { ...environment, schemas: schemas.filter((each) => each !== schema) };
      return held.reduce((changed, entry) => put(changed, entry), rest);
    }
    case 'index': {
      const known = indexes(options.catalog, qualify(name, environment).schema).map(({ label }) => label);
      requireName('index', word, known);
      return environment;
    }
  }
}

function alter({ object, name, action }: sql.Alter, environment: Environment): Environment {
  const entry = findOfKind(name, object, environment);
  if (action.kind === 'rename' && !action.column) return put(environment, entry, { ...entry, name: action.to.text });
  return entry.kind === 'table' ? put(environment, entry, alterTable(entry, action, environment.options)) : environment;
}

/** Any other kind of statement leaves the environment as it is. */
export function define(node: sql.Statement, environment: Environment): Environment {
  switch (node.kind) {
    case 'createTable':
    case 'createView':
      return createRelation(node, environment);
    case 'createIndex': {
      const table = findOfKind(node.table, 'table', environment);
      const keys = node.keys.flatMap(({ expression }) =>
        expression.kind === 'identifier' ? expression.components.slice(-1) : [],
      );
      return put(environment, table, withIndex(table, node.name.text, keys, node.unique));
    }
    case 'createSchema':
      return { ...environment, schemas: [...environment.schemas, node.name.text] };
    case 'createLabel':
      if (node.parent) requireName('label', node.parent, environment.labels);
      return { ...environment, labels: [...environment.labels, node.name.text] };
    case 'drop':
      return node.names.reduce((changed, name) => {
        const drop = (): Environment => dropOne(node.object, name, changed);
        return node.ifExists ? (attempt(drop) ?? changed) : drop();
      }, environment);
    case 'alter': {
      const isSkipped = node.ifExists && !attempt(() => findEntry(environment.options.catalog, node.name));
      return isSkipped ? environment : alter(node, environment);
    }
    default:
      return environment;
  }
}
