import { parseExpression, parseStatement, type Query } from '@caraway/sql';
import { DatabaseError, required } from '../errors.ts';
import { columnStatistics, liveRows } from '../storage/cluster/index.ts';
import type { Catalog, CatalogEntry, ColumnDefault, VirtualTable } from './catalog.ts';
import { type Directory, keyOf } from './directory.ts';
import { currentBounds } from './histogram.ts';
import { type CatalogRecord, type ColumnRecord, columnById, type TableRecord } from './records.ts';
import type { ColumnStatistics, Table } from './table.ts';

const tables = new WeakMap<TableRecord, Table>();
const records = new WeakMap<Table, TableRecord>();

function statisticsOf(record: TableRecord, columnId: number): ColumnStatistics {
  const { histogram, type } = columnById(record, columnId);
  const bounds = histogram && currentBounds(histogram, type, liveRows(record.storage));
  return { ...columnStatistics(record.storage, columnId), histogram: bounds };
}

/** The same record always gives the same table. */
export function tableOf(record: TableRecord): Table {
  const known = tables.get(record);
  if (known) return known;
  const { schema, name, columns, indexes, storage } = record;
  const described = new Map<number, ColumnStatistics>();
  const statistics = (columnId: number): ColumnStatistics => {
    const found = described.get(columnId) ?? statisticsOf(record, columnId);
    described.set(columnId, found);
    return found;
  };
  const table: Table = { schema, name, columns, indexes, rowCount: liveRows(storage), statistics };
  tables.set(record, table);
  records.set(table, record);
  return table;
}

export function recordOf(table: Table): TableRecord {
  return required(records.get(table), 'record of a table');
}

/** Hands out the values of identity columns during one statement. */
export class IdentityCounters {
  private readonly nextValues = new Map<ColumnRecord, bigint>();

  defaultOf(column: ColumnRecord): ColumnDefault | undefined {
    const { identity } = column;
    if (column.default !== undefined) return { kind: 'expression', expression: parseExpression(column.default) };
    if (!identity) return undefined;
    const next = (): bigint => {
      const value = this.nextValues.get(column) ?? BigInt(identity.next);
      if (BigInt.asIntN(64, value) !== value) {
        throw new DatabaseError('outOfRange', `The identity column "${column.name}" has run out of values`);
      }
      this.nextValues.set(column, value + BigInt(identity.increment));
      return value;
    };
    return { kind: 'identity', always: identity.always, next };
  }

  /** The column as it should be stored once the values handed out are in use. */
  advanced(column: ColumnRecord): ColumnRecord {
    const next = this.nextValues.get(column);
    if (next === undefined || !column.identity) return column;
    return { ...column, identity: { ...column.identity, next: String(next) } };
  }
}

/** A directory as the binder sees it. */
export class StatementCatalog implements Catalog {
  constructor(
    private readonly directory: Directory,
    private readonly virtualTables: () => readonly VirtualTable[],
    private readonly identities: IdentityCounters,
    /** Told the key of each name that is looked up, whether or not anything has it. */
    private readonly onLookup: (key: string) => void,
  ) {}

  find(schema: string, name: string): CatalogEntry | undefined {
    const key = keyOf({ schema, name });
    this.onLookup(key);
    const record = this.directory.records.get(key);
    return record ? this.entryOf(record) : this.virtualTables().find((table) => keyOf(table) === key);
  }

  entries(): CatalogEntry[] {
    return [...Array.from(this.directory.records.values(), (record) => this.entryOf(record)), ...this.virtualTables()];
  }

  private entryOf(record: CatalogRecord): CatalogEntry {
    const { schema, name } = record;
    if (record.kind === 'table') {
      const columnDefault = (id: number) => this.identities.defaultOf(columnById(record, id));
      return { kind: 'table', schema, name, table: tableOf(record), columnDefault };
    }
    return {
      kind: 'view',
      schema,
      name,
      columnNames: record.columnNames,
      get query() {
        return parseStatement(record.sql) as Query;
      },
    };
  }
}
