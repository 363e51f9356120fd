import { findDifference } from '../compare/tables.ts';
import { openDuckDb } from '../engines/duckdb.ts';
import { describeError, type Engine, errorCode, type Table, withEngine } from '../engines/engine.ts';
import { Random } from '../random.ts';
import { createStatements, type FuzzTable, randomTables } from './data.ts';
import { randomQuery } from './queries.ts';
import { shrinkQuery, shrinkTables } from './shrink.ts';
import { type Piece, render } from './syntax.ts';

/** One way of setting up the engine under test. Every way must give the oracle's answers. */
export interface Subject {
  open(): Promise<Engine>;
  /** Statements that follow the tables', and that the oracle does not get. */
  prepare(tables: readonly FuzzTable[]): string[];
}

/** A failure at its smallest: statements to run, and then a query that goes wrong. */
export interface Finding {
  readonly seed: number;
  readonly setup: readonly string[];
  readonly query: string;
  readonly reason: string;
}

interface Fault {
  /** 'wrong answer' or a SQLSTATE. A shrunk query must fail in the same way. */
  readonly kind: string;
  readonly reason: string;
}

export const queriesPerSeed = 100;

async function loaded<T>(
  open: () => Promise<Engine>,
  statements: readonly string[],
  work: (engine: Engine) => Promise<T>,
): Promise<T> {
  return withEngine(open, async (engine) => {
    for (const statement of statements) await engine.execute(statement);
    return work(engine);
  });
}

function setupFor(subject: Subject, tables: readonly FuzzTable[]): string[] {
  return [...tables.flatMap(createStatements), ...subject.prepare(tables)];
}

/** DuckDB has bugs too. Its answer counts against ours only if it gives the same one with its optimizer off. */
async function isSteady(query: string, expected: Table, oracle: Engine): Promise<boolean> {
  await oracle.execute('PRAGMA disable_optimizer');
  const plain = await oracle.query(query).catch(() => undefined);
  await oracle.execute('PRAGMA enable_optimizer');
  return plain !== undefined && !(await findDifference(query, expected, plain, oracle));
}

async function judge(query: string, expected: Table, engine: Engine, oracle: Engine): Promise<Fault | undefined> {
  const fault = await engine.query(query).then(
    async (actual) => {
      const reason = await findDifference(query, expected, actual, oracle);
      return reason ? { kind: 'wrong answer', reason } : undefined;
    },
    (error) => ({ kind: errorCode(error) ?? 'error', reason: describeError(error) }),
  );
  return fault && (await isSteady(query, expected, oracle)) ? fault : undefined;
}

/** Makes a failure small. Each attempt gets new engines or sound ones, so the result reproduces by itself. */
async function shrink(query: Piece, tables: readonly FuzzTable[], subject: Subject, fault: Fault) {
  let reason = fault.reason;
  const failsAlike = async (text: string, engine: Engine, oracle: Engine) => {
    const expected = await oracle.query(text).catch(() => undefined);
    const found = expected && (await judge(text, expected, engine, oracle));
    if (found?.kind === fault.kind) reason = found.reason;
    return found?.kind === fault.kind;
  };
  const on = <T>(data: readonly FuzzTable[], work: (engine: Engine, oracle: Engine) => Promise<T>) =>
    loaded(openDuckDb, data.flatMap(createStatements), (oracle) =>
      loaded(subject.open, setupFor(subject, data), (engine) => work(engine, oracle)),
    );
  const text = await on(tables, (engine, oracle) => shrinkQuery(query, (each) => failsAlike(each, engine, oracle)));
  const data = await shrinkTables(tables, text, (each) =>
    on(each, (engine, oracle) => failsAlike(text, engine, oracle)),
  );
  return { setup: setupFor(subject, data), query: text, reason };
}

/** Draws queries that the oracle answers. Most of those with no rows are passed over, as they show little. */
async function drawQueries(random: Random, oracle: Engine): Promise<Map<Piece, Table>> {
  const answers = new Map<Piece, Table>();
  for (let refused = 0; answers.size < queriesPerSeed; ) {
    const query = randomQuery(random);
    try {
      const expected = await oracle.query(render(query));
      if (expected.rows.length > 0 || random.chance(0.25)) answers.set(query, expected);
    } catch (cause) {
      if (++refused > queriesPerSeed / 4) throw new Error('The oracle refuses too many queries', { cause });
    }
  }
  return answers;
}

/** Runs the tables and queries of one seed, and shrinks the first failures. */
export async function runSeed(
  seed: number,
  subjects: readonly Subject[],
  maxFindings: number,
): Promise<{ failed: number; findings: Finding[] }> {
  const random = new Random(seed);
  const tables = randomTables(random, seed % 4 === 0 ? 5000 : 40);
  const failures = new Map<Piece, { subject: Subject; fault: Fault }>();
  await loaded(openDuckDb, tables.flatMap(createStatements), async (oracle) => {
    const answers = await drawQueries(random, oracle);
    for (const subject of subjects) {
      await loaded(subject.open, setupFor(subject, tables), async (engine) => {
        for (const [query, expected] of answers) {
          const fault = !failures.has(query) && (await judge(render(query), expected, engine, oracle));
          if (fault) failures.set(query, { subject, fault });
        }
      });
    }
  });
  const findings: Finding[] = [];
  for (const [query, { subject, fault }] of [...failures].slice(0, maxFindings)) {
    findings.push({ seed, ...(await shrink(query, tables, subject, fault)) });
  }
  return { failed: failures.size, findings };
}

export function describeFinding({ seed, setup, query, reason }: Finding): string {
  const statements = setup.map((statement) => (statement.length > 20_000 ? `${statement.slice(0, 200)} …` : statement));
  return [`-- Seed ${seed}: ${reason}`, ...[...statements, query].map((statement) => `${statement};`)].join('\n');
}
