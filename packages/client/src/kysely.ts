import {
  type CompiledQuery,
  type DatabaseConnection,
  type DatabaseIntrospector,
  type DatabaseMetadataOptions,
  DEFAULT_MIGRATION_LOCK_TABLE,
  DEFAULT_MIGRATION_TABLE,
  type Dialect,
  type DialectAdapter,
  type Driver,
  type Kysely,
  type MigrationLockOptions,
  PostgresQueryCompiler,
  type QueryCompiler,
  type QueryResult,
  type SchemaMetadata,
  sql,
  type TableMetadata,
  type TransactionSettings,
} from 'kysely';
import type { Connection, Database, Result } from './api.ts';

export interface CarawayDialectOptions {
  /** Gives BIGINT as bigint, and DECIMAL and TIMESTAMP as strings. */
  exact?: boolean;
}

/**
 * Lets Kysely query a database. Kysely gets connections of its own; `destroy` closes those and leaves the database open.
 * @example
 * const kysely = new Kysely<Tables>({ dialect: new CarawayDialect(db) });
 */
export class CarawayDialect implements Dialect {
  readonly #database: Database;
  readonly #options: CarawayDialectOptions;

  constructor(database: Database, options: CarawayDialectOptions = {}) {
    this.#database = database;
    this.#options = options;
  }

  createDriver(): Driver {
    return new Pool(this.#database, this.#options);
  }

  createQueryCompiler(): QueryCompiler {
    return new PostgresQueryCompiler();
  }

  createAdapter(): DialectAdapter {
    return new Adapter();
  }

  createIntrospector(kysely: Kysely<unknown>): DatabaseIntrospector {
    return new Introspector(kysely.withoutPlugins());
  }
}

class Adapter implements DialectAdapter {
  readonly supportsCreateIfNotExists = true;
  readonly supportsReturning = true;
  readonly supportsTransactionalDdl = true;

  /** Migrations run in a transaction, and its first write takes the database's one writer lock. */
  async acquireMigrationLock(kysely: Kysely<unknown>, options: MigrationLockOptions): Promise<void> {
    const table = sql.id(options.lockTableSchema ?? 'main', options.lockTable);
    await sql`UPDATE ${table} SET is_locked = 0`.execute(kysely);
  }

  /** The end of the transaction releases it. */
  async releaseMigrationLock(): Promise<void> {}
}

class PooledConnection implements DatabaseConnection {
  constructor(
    readonly connection: Connection,
    readonly options: CarawayDialectOptions,
  ) {}

  async executeQuery<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
    return toQueryResult(query, await this.connection.query<Row>(query.sql, query.parameters, this.options));
  }

  async *streamQuery<Row>(query: CompiledQuery, fetchSize?: number): AsyncIterableIterator<QueryResult<Row>> {
    for await (const batch of this.connection.stream<Row>(query.sql, query.parameters, {
      ...this.options,
      fetchSize,
    })) {
      yield toQueryResult(query, batch);
    }
  }
}

function toQueryResult<Row>({ query }: CompiledQuery, { rows, columns, rowCount }: Result<Row>): QueryResult<Row> {
  const isRead = query.kind === 'SelectQueryNode' || (query.kind === 'RawNode' && columns.length > 0);
  return isRead ? { rows } : { rows, numAffectedRows: BigInt(rowCount) };
}

class Pool implements Driver {
  readonly #all: PooledConnection[] = [];
  readonly #idle: PooledConnection[] = [];

  constructor(
    readonly database: Database,
    readonly options: CarawayDialectOptions,
  ) {}

  async init(): Promise<void> {}

  async acquireConnection(): Promise<DatabaseConnection> {
    const idle = this.#idle.pop();
    if (idle) return idle;
    const pooled = new PooledConnection(await this.database.connect(), this.options);
    this.#all.push(pooled);
    return pooled;
  }

  async releaseConnection(pooled: PooledConnection): Promise<void> {
    this.#idle.push(pooled);
  }

  async beginTransaction({ connection }: PooledConnection, settings: TransactionSettings): Promise<void> {
    await connection.query(settings.accessMode === 'read only' ? 'BEGIN READ ONLY' : 'BEGIN');
  }

  async commitTransaction({ connection }: PooledConnection): Promise<void> {
    await connection.query('COMMIT');
  }

  async rollbackTransaction({ connection }: PooledConnection): Promise<void> {
    await connection.query('ROLLBACK');
  }

  async destroy(): Promise<void> {
    await Promise.all(this.#all.map(({ connection }) => connection.close()));
  }
}

interface ColumnRow {
  table_schema: string;
  table_name: string;
  table_type: string;
  column_name: string;
  data_type: string;
  is_nullable: string;
  is_identity: string | null;
  column_default: string | null;
}

class Introspector implements DatabaseIntrospector {
  constructor(readonly kysely: Kysely<unknown>) {}

  async getSchemas(): Promise<SchemaMetadata[]> {
    const query = sql<SchemaMetadata>`SELECT schema_name AS name FROM information_schema.schemata ORDER BY name`;
    return (await query.execute(this.kysely)).rows;
  }

  async getTables(options?: DatabaseMetadataOptions): Promise<TableMetadata[]> {
    const { rows } = await sql<ColumnRow>`
      SELECT c.*, t.table_type
      FROM information_schema.columns c
      JOIN information_schema.tables t ON t.table_schema = c.table_schema AND t.table_name = c.table_name
      WHERE c.table_schema NOT IN ('information_schema', 'system')
      ORDER BY c.table_schema, c.table_name, c.ordinal_position`.execute(this.kysely);
    const hidden = options?.withInternalKyselyTables ? [] : [DEFAULT_MIGRATION_TABLE, DEFAULT_MIGRATION_LOCK_TABLE];
    const tables: TableMetadata[] = [];
    for (const row of rows.filter(({ table_name }) => !hidden.includes(table_name))) {
      let table = tables.at(-1);
      if (table?.name !== row.table_name || table.schema !== row.table_schema) {
        table = { name: row.table_name, schema: row.table_schema, isView: row.table_type === 'VIEW', columns: [] };
        tables.push(table);
      }
      table.columns.push({
        name: row.column_name,
        dataType: row.data_type,
        isNullable: row.is_nullable === 'YES',
        isAutoIncrementing: row.is_identity === 'YES',
        hasDefaultValue: row.column_default !== null || row.is_identity === 'YES',
      });
    }
    return tables;
  }

  async getMetadata(options?: DatabaseMetadataOptions): Promise<{ tables: TableMetadata[] }> {
    return { tables: await this.getTables(options) };
  }
}
