import type { Database } from '@caraway/client';
import { useLiveQuery } from '@caraway/client/react';
import { Problem } from '../problem.tsx';

interface ColumnRow {
  table_schema: string;
  table_name: string;
  column_name: string;
  data_type: string;
}

const columnsQuery = `
  SELECT table_schema, table_name, column_name, data_type
  FROM information_schema.columns
  WHERE table_schema NOT IN ('information_schema', 'system')
  ORDER BY table_schema, table_name, ordinal_position`;

export function SchemaBrowser({ db, onPreview }: { db: Database; onPreview(schema: string, table: string): void }) {
  const { result, error } = useLiveQuery<ColumnRow>(db, columnsQuery);
  return (
    <section aria-labelledby="tables">
      <h2 id="tables">Tables</h2>
      {error && <Problem title="The tables could not be listed" error={error} />}
      {result?.rows.length === 0 && <p className="credit">No tables yet.</p>}
      <ul>
        {byTable(result?.rows ?? []).map(([key, columns]) => {
          const [{ table_schema: schema, table_name: table }] = columns;
          const name = schema === 'main' ? table : `${schema}.${table}`;
          return (
            <li key={key} className="table">
              <details>
                <summary title={name}>{name}</summary>
                <ul>
                  {columns.map(({ column_name, data_type }) => (
                    <li key={column_name} className="column">
                      <span title={column_name}>{column_name}</span>
                      <small>{data_type}</small>
                    </li>
                  ))}
                </ul>
              </details>
              <button
                type="button"
                className="link"
                aria-label={`Preview ${name}`}
                onClick={() => onPreview(schema, table)}
              >
                Preview
              </button>
            </li>
          );
        })}
      </ul>
    </section>
  );
}

function byTable(rows: ColumnRow[]): [string, ColumnRow[]][] {
  const tables = new Map<string, ColumnRow[]>();
  for (const row of rows) {
    const key = JSON.stringify([row.table_schema, row.table_name]);
    if (!tables.get(key)?.push(row)) tables.set(key, [row]);
  }
  return [...tables];
}
