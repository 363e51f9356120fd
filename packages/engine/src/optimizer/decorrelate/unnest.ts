/**
 * Pushes a dependent join down its right input until nothing below is correlated, after Neumann and Kemper, "Unnesting
 * Arbitrary Queries". Each node binds only the outer columns that it uses.
 */
import { required } from '../../errors.ts';
import type { WindowFunction } from '../../functions/function.ts';
import { builtins } from '../../functions/registry.ts';
import {
  allOf,
  and,
  caseOf,
  coalesce,
  define,
  extend,
  filter,
  isNotNull,
  isNull,
  join,
  passThrough,
  project,
  TRUE,
} from '../../plan/builder.ts';
import { compare } from '../../plan/calls.ts';
import { type Column, callTypes, type Expression, literal, newColumn, reference } from '../../plan/expression.ts';
import { asEquality } from '../../plan/join-keys.ts';
import type {
  Aggregate,
  Branch,
  Join,
  Limit,
  Projection,
  Read,
  Recursion,
  Relation,
  Union,
  WindowCall,
} from '../../plan/relation.ts';
import {
  conjuncts,
  expressionsOf,
  freeColumns,
  inputsOf,
  isVolatile,
  mapExpressions,
  outputColumns,
  outputIds,
  referencedColumns,
  substitute,
} from '../../plan/traverse.ts';
import { BIGINT } from '../../types/type.ts';
import { type Bindings, Domain, replacementsFor, sameBindings, type Unnested } from './domain.ts';

export function unnestJoin(node: Join): Relation {
  const domain = new Domain(node.left);
  const unnester = new Unnester(outputIds(node.left), domain);
  if (node.type === 'inner' && node.right.kind === 'aggregate' && node.right.keys.length === 0) {
    const totals = node.right;
    const groups = unnester.group(totals);
    return filter(
      domain.finish((relation, bindings) => withEmptyGroups({ relation, bindings }, groups, totals)),
      node.condition,
    );
  }
  const right = unnester.unnest(node.right);
  return domain.finish((left, bindings) => ({
    ...node,
    left,
    right: right.relation,
    condition: and(sameBindings(bindings, right.bindings), node.condition),
  }));
}

/** An aggregate without keys has a row even for outer values that have no group. Forgetting it is the "count bug". */
function withEmptyGroups(outer: Unnested, groups: Unnested, totals: Aggregate): Relation {
  const marker = define('found', TRUE);
  const grouped = outputColumns(groups.relation).slice(-totals.calls.length);
  const results = totals.calls.map((call, index): Projection => {
    const value = reference(grouped[index]);
    const ofNothing = literal(call.function.evaluate(callTypes(call))().result(), call.type);
    if (ofNothing.value === null) return { column: call.column, expression: value };
    return { column: call.column, expression: caseOf(isNull(reference(marker.column)), ofNothing, value) };
  });
  const condition = sameBindings(outer.bindings, groups.bindings);
  const joined = join('left', outer.relation, extend(groups.relation, [marker]), condition);
  return project(joined, [...outputColumns(outer.relation).map(passThrough), ...results]);
}

/** Adds the bound columns to projections or grouping keys that lack them. */
function carry(original: readonly Projection[], bound: Bindings): { projections: Projection[]; bindings: Bindings } {
  const projections = [...original];
  const bindings = new Map<number, Column>();
  for (const [id, column] of bound) {
    let holder = projections.find(
      ({ expression }) => expression.kind === 'column' && expression.column.id === column.id,
    );
    if (!holder) {
      holder = define(column.name, reference(column));
      projections.push(holder);
    }
    bindings.set(id, holder.column);
  }
  return { projections, bindings };
}

function freshBindings(bindings: Bindings): Bindings {
  return new Map([...bindings].map(([id, { name, type }]) => [id, newColumn(name, type)]));
}

/** Lines up a branch's bound columns, after its own, with those of the node above. */
function widenBranch(branch: Branch, rows: Unnested, above: Bindings): Branch {
  const bound = [...above.keys()].map((id) => required(rows.bindings.get(id), 'binding'));
  return { relation: rows.relation, columns: [...branch.columns, ...bound] };
}

class Unnester {
  /** The bindings of each correlated `With` definition and `Recursion`. */
  private readonly definitions = new Map<number, Bindings>();

  constructor(
    private readonly outer: ReadonlySet<number>,
    private readonly domain: Domain,
  ) {}

  unnest(node: Relation): Unnested {
    if (this.dependencies(node).size === 0) return { relation: node, bindings: new Map() };
    switch (node.kind) {
      case 'scan':
      case 'values':
        throw new Error(`A ${node.kind} cannot be correlated`);
      case 'filter':
        return this.filter(this.unnest(node.input), node.condition);
      case 'series':
      case 'sort':
        return this.overInput(node);
      case 'project': {
        const below = this.overInput(node);
        const { projections, bindings } = carry(below.relation.projections, below.bindings);
        return { relation: { ...below.relation, projections }, bindings };
      }
      case 'window': {
        const { relation, bindings } = this.overInput(node);
        const partition = [...relation.partition, ...[...bindings.values()].map(reference)];
        return { relation: { ...relation, partition }, bindings };
      }
      case 'aggregate':
        return this.aggregate(node);
      case 'limit':
        return this.limit(node);
      case 'join':
        return this.join(node);
      case 'union':
        return this.union(node);
      case 'with': {
        const definition = this.unnest(node.definition);
        this.definitions.set(node.id, definition.bindings);
        const { relation, bindings } = this.unnest(node.body);
        return { relation: { ...node, definition: definition.relation, body: relation }, bindings };
      }
      case 'recursion':
        return this.recursion(node);
      case 'read':
        return this.read(node);
    }
  }

  /** Groups by the bound columns too. The calls of an aggregate without keys get new columns. */
  group(node: Aggregate): Unnested {
    const below = this.overInput(node);
    const { projections, bindings } = carry(below.relation.keys, below.bindings);
    const calls = below.relation.calls.map((call) =>
      node.keys.length > 0 ? call : { ...call, column: newColumn(call.column.name, call.type) },
    );
    return { relation: { ...below.relation, keys: projections, calls }, bindings };
  }

  /** The outer columns that a relation uses, itself or through the definitions that it reads. */
  private dependencies(node: Relation): Set<number> {
    const ids = new Set([...freeColumns(node)].filter((id) => this.outer.has(id)));
    const addReads = (relation: Relation): void => {
      if (relation.kind === 'read') for (const id of this.definitions.get(relation.id)?.keys() ?? []) ids.add(id);
      inputsOf(relation).forEach(addReads);
    };
    if (this.definitions.size > 0) addReads(node);
    return ids;
  }

  private outerColumns(expression: Expression): number[] {
    return [...referencedColumns(expression)].filter((id) => this.outer.has(id));
  }

  /** The node over its unnested input, with bound columns in place of outer ones. */
  private overInput<T extends Extract<Relation, { input: Relation }>>(node: T): Unnested & { relation: T } {
    const needed = expressionsOf(node).flatMap((expression) => this.outerColumns(expression));
    const { relation: input, bindings } = this.domain.bind(this.unnest(node.input), needed);
    const replacements = replacementsFor(bindings);
    const relation = mapExpressions({ ...node, input }, (expression) => substitute(expression, replacements));
    return { relation: relation as T, bindings };
  }

  /** Where the condition equates an outer column to an inner value, that value binds it and no domain is needed. */
  private filter(rows: Unnested, condition: Expression): Unnested {
    const bindings = new Map(rows.bindings);
    const computed: Projection[] = [];
    const parts = conjuncts(condition).map((part) => {
      const equality = asEquality(part);
      if (!equality || isVolatile(part)) return part;
      const flipped = this.outerColumns(equality.right).length > 0;
      const [outer, inner] = flipped ? [equality.right, equality.left] : [equality.left, equality.right];
      if (outer.kind !== 'column' || !this.outer.has(outer.column.id) || bindings.has(outer.column.id)) return part;
      if (this.outerColumns(inner).length > 0) return part;
      const isPresent = inner.kind === 'column' && outputIds(rows.relation).has(inner.column.id);
      const holder = isPresent ? passThrough(inner.column) : define(outer.column.name, inner);
      if (!isPresent) computed.push(holder);
      bindings.set(outer.column.id, holder.column);
      return equality.nullsEqual ? TRUE : isNotNull(reference(holder.column));
    });
    const bound = this.domain.bind(
      { relation: extend(rows.relation, computed), bindings },
      this.outerColumns(condition),
    );
    return { ...bound, relation: filter(bound.relation, substitute(allOf(parts), replacementsFor(bound.bindings))) };
  }

  private aggregate(node: Aggregate): Unnested {
    const groups = this.group(node);
    if (node.keys.length > 0) return groups;
    if (groups.bindings.size === 0) return this.overInput(node);
    const values = this.domain.values(new Set(groups.bindings.keys()));
    return { relation: withEmptyGroups(values, groups, node), bindings: values.bindings };
  }

  /** A limit for each outer row is a bound on row numbers. */
  private limit(node: Limit): Unnested {
    const { input, offset, count } = node;
    if (input.kind === 'project') return this.unnest({ ...input, input: { ...node, input: input.input } });
    if (input.kind === 'with') return this.unnest({ ...input, body: { ...node, input: input.body } });
    const call: WindowCall = {
      column: newColumn('row_number', BIGINT),
      type: BIGINT,
      function: builtins.get('row_number') as WindowFunction,
      operands: [],
      distinct: false,
      order: [],
      frame: { unit: 'rows', start: { kind: 'unbounded' }, end: { kind: 'current' }, exclude: 'none' },
      ignoreNulls: false,
    };
    const [rows, order] = input.kind === 'sort' ? [input.input, input.keys] : [input, []];
    const numbered: Relation = { kind: 'window', input: rows, partition: [], order, calls: [call] };
    const bound = (comparison: 'gt' | 'le', position: number): Expression =>
      compare(comparison, reference(call.column), literal(BigInt(position), BIGINT));
    const first = offset > 0 ? bound('gt', offset) : TRUE;
    return this.unnest(filter(numbered, and(first, count === undefined ? TRUE : bound('le', offset + count))));
  }

  private join(node: Join): Unnested {
    if (node.type === 'right') return this.join(join('left', node.right, node.left, node.condition));
    let [left, right] = [this.unnest(node.left), this.unnest(node.right)];
    if (node.type === 'inner') {
      const relation = join('inner', left.relation, right.relation, sameBindings(left.bindings, right.bindings));
      return this.filter({ relation, bindings: new Map([...left.bindings, ...right.bindings]) }, node.condition);
    }
    left = this.domain.bind(left, [...right.bindings.keys(), ...this.outerColumns(node.condition)]);
    if (node.type === 'full') right = this.domain.bind(right, left.bindings.keys());
    const own = substitute(node.condition, replacementsFor(left.bindings));
    const condition = and(sameBindings(left.bindings, right.bindings), own);
    const relation: Join = { ...node, left: left.relation, right: right.relation, condition };
    if (node.type !== 'full') return { relation, bindings: left.bindings };
    const bindings = freshBindings(left.bindings);
    const merged = [...bindings].map(([id, column]) => {
      const sides = [left, right].map((side) => reference(required(side.bindings.get(id), 'binding')));
      return { column, expression: coalesce(...sides) };
    });
    return { relation: extend(relation, merged), bindings };
  }

  private union(node: Union): Unnested {
    const needed = this.dependencies(node);
    const unnested = node.branches.map((branch) => this.domain.bind(this.unnest(branch.relation), needed));
    const bindings = freshBindings(unnested[0].bindings);
    const branches = node.branches.map((branch, index) => widenBranch(branch, unnested[index], bindings));
    return { relation: { kind: 'union', columns: [...node.columns, ...bindings.values()], branches }, bindings };
  }

  /** The seed is held to the domain, since for other values the recursion might never end. */
  private recursion(node: Recursion): Unnested {
    const seed = this.domain.restrict(this.unnest(node.seed.relation), this.dependencies(node));
    const bindings = freshBindings(seed.bindings);
    this.definitions.set(node.id, bindings);
    const step = this.domain.bind(this.unnest(node.step.relation), bindings.keys());
    const relation: Recursion = {
      ...node,
      columns: [...node.columns, ...bindings.values()],
      seed: widenBranch(node.seed, seed, bindings),
      step: widenBranch(node.step, step, bindings),
    };
    return { relation, bindings };
  }

  private read(node: Read): Unnested {
    const sources = required(this.definitions.get(node.id), 'definition');
    const bindings = freshBindings(sources);
    const added = [...bindings].map(([id, column]) => ({ column, source: required(sources.get(id), 'binding') }));
    return { relation: { ...node, columns: [...node.columns, ...added] }, bindings };
  }
}
