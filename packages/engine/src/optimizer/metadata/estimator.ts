/** Estimates of row counts and of the values of columns. They choose among plans and never change a result. */
import { allOf } from '../../plan/builder.ts';
import type { Expression } from '../../plan/expression.ts';
import { splitJoinCondition } from '../../plan/join-keys.ts';
import type { Aggregate, Filter, Join, Read, Relation, Union } from '../../plan/relation.ts';
import { conjuncts, inputsOf, outputIds, usesOnly } from '../../plan/traverse.ts';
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
  private readonly definitions = new Map<number, Relation>();
  private readonly rowCounts = new Map<Relation, number>();
  private readonly columns = new Map<Relation, Map<number, Profile | undefined>>();

  /** Learns the definitions that the reads in `plan` refer to. */
  constructor(plan: Relation) {
    const visit = (node: Relation): void => {
      if (node.kind === 'with') this.definitions.set(node.id, node.definition);
      if (node.kind === 'recursion') this.definitions.set(node.id, node.seed.relation);
      inputsOf(node).forEach(visit);
    };
    visit(plan);
  }

  rows(relation: Relation): number {
    let rows = this.rowCounts.get(relation);
    if (rows === undefined) {
      rows = clampRows(this.countRows(relation));
      this.rowCounts.set(relation, rows);
    }
    return rows;
  }

  /** The profiles of the columns of these relations. */
  profiles(...relations: readonly Relation[]): Profiles {
    return (id) => {
      const relation = relations.find((candidate) => outputIds(candidate).has(id));
      return relation && this.column(relation, id);
    };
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
        const shares = joinShares(
          splitJoinCondition(node),
          this.rows(node.right),
          this.profiles(node.left, node.right),
        );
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
        const definition = this.definitions.get(node.id);
        return definition ? this.rows(definition) : 1;
      }
    }
  }

  private column(relation: Relation, id: number): Profile | undefined {
    const known = this.columns.get(relation) ?? new Map<number, Profile | undefined>();
    this.columns.set(relation, known);
    if (!known.has(id)) known.set(id, this.describe(relation, id) ?? unknownProfile(relation, this.rows(relation)));
    return known.get(id);
  }

  private describe(node: Relation, id: number): Profile | undefined {
    switch (node.kind) {
      case 'scan':
        return scanProfile(node, id);
      case 'values':
      case 'recursion':
        return undefined;
      case 'filter':
        return this.filtered(node, id);
      case 'project': {
        const projection = node.projections.find(({ column }) => column.id === id);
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
        return this.passed(node, node.input, id);
      case 'union':
        return this.united(node, id);
      case 'with':
        return this.column(node.body, id);
      case 'read':
        return this.read(node, id);
    }
  }

  /** A column of `input` among the rows that `node` keeps, if it keeps them regardless of that column. */
  private passed(node: Relation, input: Relation, id: number): Profile | undefined {
    const profile = this.profiles(input)(id);
    return profile && sampled(profile, this.rows(input), this.rows(node) / this.rows(input));
  }

  private filtered(node: Filter, id: number): Profile | undefined {
    const ids = new Set([id]);
    const own = conjuncts(node.condition).filter((part) => usesOnly(part, ids));
    const [before, after] = [this.column(node.input, id), this.passed(node, node.input, id)];
    if (own.length === 0 || !before || !after) return after;
    const share = Math.min(
      1,
      selectivity(allOf(own), this.profiles(node.input)) / Math.max(1e-9, 1 - before.nullShare),
    );
    const domain = Math.max(1, before.domain * share);
    return { ...after, domain, distinct: Math.min(after.distinct, domain), nullShare: 0, histogram: undefined };
  }

  private joined(node: Join, id: number): Profile | undefined {
    const [side, other] = outputIds(node.left).has(id) ? (['left', 'right'] as const) : (['right', 'left'] as const);
    const profile = this.passed(node, node[side], id);
    if (!profile) return undefined;
    if (node.type !== 'inner' && node.type !== 'semi')
      return side === 'right' || node.type === 'full' ? { ...profile, guessed: true } : profile;
    const key = splitJoinCondition(node).keys.find(({ [side]: own }) => own.kind === 'column' && own.column.id === id);
    const partner = key && profileOf(key[other], this.profiles(node[other]));
    if (!partner) return profile;
    const [distinct, domain] = [Math.min(profile.distinct, partner.distinct), Math.min(profile.domain, partner.domain)];
    return { ...profile, distinct, domain, nullShare: 0 };
  }

  private grouped(node: Aggregate, id: number): Profile | undefined {
    const key = node.keys.find(({ column }) => column.id === id);
    const profile = key && profileOf(key.expression, this.profiles(node.input));
    if (!profile) return undefined;
    const rows = this.rows(node);
    const origin = { node, rows: Math.max(rows, profile.domain), survivors: rows };
    return { ...profile, distinct: Math.min(profile.distinct, rows), histogram: undefined, origin };
  }

  /** The branches are taken to draw from the same values, unless each has a constant of its own. */
  private united(node: Union, id: number): Profile | undefined {
    const index = node.columns.findIndex((column) => column.id === id);
    const profiles = node.branches.map(({ relation, columns }) => this.column(relation, columns[index].id));
    if (!profiles.every((profile) => profile !== undefined)) return undefined;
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
    const definition = this.definitions.get(node.id);
    const source = node.columns.find(({ column }) => column.id === id)?.source;
    const profile = definition && source && this.profiles(definition)(source.id);
    return (
      profile && {
        ...profile,
        origin: { node, rows: Math.max(profile.domain, this.rows(node)), survivors: this.rows(node) },
      }
    );
  }
}
