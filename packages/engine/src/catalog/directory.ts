import { DEFAULT_SCHEMA, type QualifiedName } from './catalog.ts';
import { type CatalogRecord, type IndexRecord, sameName, type TableRecord } from './records.ts';

/** Tells tables and views apart, whatever the case of their names. */
export function keyOf({ schema, name }: QualifiedName): string {
  return `${schema.length}:${schema}.${name}`.toLowerCase();
}

/** Every schema, table and view in one state of the database. A change makes a new directory. */
export class Directory {
  static readonly empty = new Directory([DEFAULT_SCHEMA], new Map());

  constructor(
    readonly schemas: readonly string[],
    readonly records: ReadonlyMap<string, CatalogRecord>,
  ) {}

  find(name: QualifiedName): CatalogRecord | undefined {
    return this.records.get(keyOf(name));
  }

  /** The schema's name as it was spelt when created. */
  findSchema(name: string): string | undefined {
    return this.schemas.find((schema) => sameName(schema, name));
  }

  /** Indexes have one namespace in each schema. */
  findIndex({ schema, name }: QualifiedName): { table: TableRecord; index: IndexRecord } | undefined {
    for (const table of this.tables()) {
      const index = sameName(table.schema, schema) && table.indexes.find((other) => sameName(other.name, name));
      if (index) return { table, index };
    }
    return undefined;
  }

  tables(): TableRecord[] {
    return [...this.records.values()].filter((record) => record.kind === 'table');
  }

  /** Adds a record, or replaces the one of its name. */
  with(record: CatalogRecord): Directory {
    return new Directory(this.schemas, new Map(this.records).set(keyOf(record), record));
  }

  without(name: QualifiedName): Directory {
    const records = new Map(this.records);
    records.delete(keyOf(name));
    return new Directory(this.schemas, records);
  }

  withSchemas(schemas: readonly string[]): Directory {
    return new Directory(schemas, this.records);
  }
}
