/** Estimates of row counts and of the values of columns. They choose among plans and never change a result. */
import { allOf } from '../../plan/builder.ts';
import type { Expression } from '../../plan/expression.ts';
import { columnPosition, findColumn } from '../../plan/immutable.ts';
import { splitJoinCondition } from '../../plan/join-keys.ts';
import type { Aggregate, Filter, Join, Read, Relation, Scan, Union } from '../../plan/relation.ts';
import { conjuncts, inputsOf, produces, usesOnly } from '../../plan/traverse.ts';
import { joinRows, joinShares } from './join-shares.ts';
import {
  distinctCombinations,
  type Profile,
  type Profiles,
  profileOf,
  sampled,
  scanProfile,
  unknownProfile,
} from './profile.ts';
import { selectivity } from './selectivity.ts';

/** Guesses for a series of unknown length and for the rounds of a recursion. */
const SERIES_LENGTH = 100;
const RECURSION_ROUNDS = 10;
const MAX_ROWS = 1e100;

export function clampRows(rows: number): number {
  return Math.min(MAX_ROWS, Math.max(1, rows));
}

export class Estimator {
  private definitions: ReadonlyMap<number, Relation> | undefined;
  private readonly rowCounts = new Map<Relation, number>();
  private readonly columns = new Map<Relation, Map<number, Profile>>();

  /** `plan` holds the definitions that reads refer to. */
  constructor(private readonly plan: Relation) {}

  rows(relation: Relation): number {
    let rows = this.rowCounts.get(relation);
    if (rows === undefined) {
      rows = clampRows(this.countRows(relation));
      this.rowCounts.set(relation, rows);
    }
    return rows;
  }

  /** The profiles of the columns of a relation. */
  profiles(relation: Relation): Profiles {
    return (id) => this.column(relation, id);
  }

  /** How many combinations of values these expressions take. */
  distinct(relation: Relation, expressions: readonly Expression[]): number {
    const profiles = expressions.map((expression) => profileOf(expression, this.profiles(relation)));
    return distinctCombinations(profiles, this.rows(relation));
  }

  private countRows(node: Relation): number {
    switch (node.kind) {
      case 'scan':
        return node.table.rowCount;
      case 'values':
        return node.rows.length;
      case 'series':
        return this.rows(node.input) * (node.count.kind === 'literal' ? Number(node.count.value) : SERIES_LENGTH);
      case 'filter':
        return this.rows(node.input) * selectivity(node.condition, this.profiles(node.input));
      case 'project':
      case 'window':
        return this.rows(node.input);
      case 'join': {
        const profiles: Profiles = (id) => this.column(produces(node.right, id) ? node.right : node.left, id);
        const shares = joinShares(splitJoinCondition(node), this.rows(node.right), profiles);
        return joinRows(node.type, this.rows(node.left), this.rows(node.right), shares);
      }
      case 'aggregate':
        return node.keys.length === 0
          ? 1
          : this.distinct(
              node.input,
              node.keys.map(({ expression }) => expression),
            );
      case 'sort':
        return Math.min(this.rows(node.input), node.limit ?? Infinity);
      case 'limit':
        return Math.min(this.rows(node.input) - node.offset, node.count ?? Infinity);
      case 'union':
        return node.branches.reduce((rows, { relation }) => rows + this.rows(relation), 0);
      case 'with':
        return this.rows(node.body);
      case 'recursion':
        return this.rows(node.seed.relation) * RECURSION_ROUNDS;
      case 'read': {
        const definition = this.definitionOf(node);
        return definition ? this.rows(definition) : 1;
      }
    }
  }

  /** The profile of one of a relation's own columns. */
  column(relation: Relation, id: number): Profile {
    if (relation.kind === 'scan') return scanProfile(relation, id);
    let known = this.columns.get(relation);
    if (!known) {
      known = new Map();
      this.columns.set(relation, known);
    }
    const profile = known.get(id) ?? this.describe(relation, id) ?? unknownProfile(relation, this.rows(relation));
    known.set(id, profile);
    return profile;
  }

  private definitionOf({ id }: Read): Relation | undefined {
    this.definitions ??= collectDefinitions(this.plan, new Map());
    return this.definitions.get(id);
  }

  private describe(node: Exclude<Relation, Scan>, id: number): Profile | undefined {
    switch (node.kind) {
      case 'values':
      case 'recursion':
        return undefined;
      case 'filter':
        return this.filtered(node, id);
      case 'project': {
        const projection = findColumn(node.projections, id);
        return projection && profileOf(projection.expression, this.profiles(node.input));
      }
      case 'join':
        return this.joined(node, id);
      case 'aggregate':
        return this.grouped(node, id);
      case 'series':
      case 'window':
      case 'sort':
      case 'limit':
        return produces(node.input, id) ? this.passed(node, node.input, id) : undefined;
      case 'union':
        return this.united(node, id);
      case 'with':
        return this.column(node.body, id);
      case 'read':
        return this.read(node, id);
    }
  }

  /** A column of `input` among the rows that `node` keeps, if it keeps them regardless of that column. */
  private passed(node: Relation, input: Relation, id: number): Profile {
    const rows = this.rows(input);
    return sampled(this.column(input, id), rows, this.rows(node) / rows);
  }

  private filtered(node: Filter, id: number): Profile {
    const ids = new Set<number>().add(id);
    const own = conjuncts(node.condition).filter((part) => usesOnly(part, ids));
    const after = this.passed(node, node.input, id);
    if (own.length === 0) return after;
    const before = this.column(node.input, id);
    const share = Math.min(
      1,
      selectivity(allOf(own), this.profiles(node.input)) / Math.max(1e-9, 1 - before.nullShare),
    );
    const domain = Math.max(1, before.domain * share);
    return { ...after, domain, distinct: Math.min(after.distinct, domain), nullShare: 0, histogram: undefined };
  }

  private joined(node: Join, id: number): Profile | undefined {
    if (id === node.mark?.id) return undefined;
    const side = produces(node.right, id) ? 'right' : 'left';
    const other = side === 'left' ? 'right' : 'left';
    const profile = this.passed(node, node[side], id);
    if (node.type !== 'inner' && node.type !== 'semi')
      return side === 'right' || node.type === 'full' ? { ...profile, guessed: true } : profile;
    const key = splitJoinCondition(node).keys.find(({ [side]: own }) => own.kind === 'column' && own.column.id === id);
    const partner = key && profileOf(key[other], this.profiles(node[other]));
    if (!partner) return profile;
    const distinct = Math.min(profile.distinct, partner.distinct);
    return { ...profile, distinct, domain: Math.min(profile.domain, partner.domain), nullShare: 0 };
  }

  private grouped(node: Aggregate, id: number): Profile | undefined {
    const key = findColumn(node.keys, id);
    const profile = key && profileOf(key.expression, this.profiles(node.input));
    if (!profile) return undefined;
    const rows = this.rows(node);
    const origin = { node, rows: Math.max(rows, profile.domain), survivors: rows };
    return { ...profile, distinct: Math.min(profile.distinct, rows), histogram: undefined, origin };
  }

  /** The branches are taken to draw from the same values, unless each has a constant of its own. */
  private united(node: Union, id: number): Profile {
    const index = columnPosition(node.columns, id);
    const profiles = node.branches.map(({ relation, columns }) => this.column(relation, columns[index].id));
    const largest = (field: 'distinct' | 'domain'): number =>
      profiles.reduce((most, profile) => Math.max(most, profile[field]), profiles.length);
    const guessed = profiles.some((profile) => profile.guessed);
    return {
      ...unknownProfile(node, this.rows(node)),
      distinct: largest('distinct'),
      domain: largest('domain'),
      guessed,
    };
  }

  private read(node: Read, id: number): Profile | undefined {
    const definition = this.definitionOf(node);
    const source = findColumn(node.columns, id)?.source;
    if (!definition || !source || !produces(definition, source.id)) return undefined;
    const profile = this.column(definition, source.id);
    const rows = this.rows(node);
    return { ...profile, origin: { node, rows: Math.max(profile.domain, rows), survivors: rows } };
  }
}

/** What each `With` and `Recursion` gives its reads. A recursion's seed stands for all its rounds. */
function collectDefinitions(node: Relation, definitions: Map<number, Relation>): Map<number, Relation> {
  if (node.kind === 'with') definitions.set(node.id, node.definition);
  if (node.kind === 'recursion') definitions.set(node.id, node.seed.relation);
  for (const input of inputsOf(node)) collectDefinitions(input, definitions);
  return definitions;
}
