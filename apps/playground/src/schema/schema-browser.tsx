import { Icon } from '@caraway/app-shared/icon.tsx';
import { Problem } from '@caraway/app-shared/problem.tsx';
import type { Database } from '@caraway/client';
import { useState } from 'react';
import type { Draft, Opening } from '../tabs/use-tabs.ts';
import type { Catalog } from './catalog.ts';
import { TableEntry } from './table-entry.tsx';

interface SchemaBrowserProps {
  db: Database;
  catalog: Catalog;
  /** Whether tables are on their way. */
  isLoading: boolean;
  onPreview(schema: string, table: string): void;
  onOpen(draft: Draft, opening: Opening): void;
}

const dayFormat = new Intl.DateTimeFormat('en', { month: 'short', day: 'numeric', hour: 'numeric', minute: '2-digit' });

export function SchemaBrowser({ db, catalog, isLoading, onPreview, onOpen }: SchemaBrowserProps) {
  const [search, setSearch] = useState('');
  const { tables, labels, error } = catalog;
  const matches = ({ name }: { name: string }) => name.toLowerCase().includes(search.trim().toLowerCase());
  const found = tables?.filter((table) => matches(table) || table.columns.some(matches)) ?? [];
  const isWaiting = isLoading || !(tables || error);

  function readLabel(name: string) {
    const text = `SET label = '${name.replaceAll("'", "''")}';\n\n-- This tab now reads the tables as they were.\nSHOW TABLES;`;
    onOpen({ title: name, text }, { kind: 'run', view: 'table' });
  }

  return (
    <>
      <section aria-label="Tables">
        <div className="section-heading">
          <h2>Tables</h2>
          <input
            type="search"
            aria-label="Find a table or column"
            placeholder="Find a table or column"
            value={search}
            onChange={({ target }) => setSearch(target.value)}
          />
        </div>
        {error && <Problem title="The tables could not be listed" error={error} showsPlace={false} />}
        <ul>
          {found.map((table) => (
            <TableEntry
              key={JSON.stringify([table.schema, table.name])}
              db={db}
              table={table}
              onlyColumns={matches(table) ? undefined : table.columns.filter(matches)}
              onPreview={() => onPreview(table.schema, table.name)}
            />
          ))}
        </ul>
        {isWaiting && (
          <p className="note">
            <span className="spinner" /> Loading…
          </p>
        )}
        {!isWaiting && tables && found.length === 0 && (
          <p className="note">
            {tables.length > 0 ? 'Nothing has that name.' : 'No tables yet. Add a file to make one.'}
          </p>
        )}
      </section>
      {labels.length > 0 && (
        <section aria-label="Labels">
          <h2>Labels</h2>
          <ul>
            {labels.map(({ name, parent, createdAt }) => (
              <li key={name}>
                <button
                  type="button"
                  className="entry"
                  title="Read the tables as they were"
                  onClick={() => readLabel(name)}
                >
                  <Icon name="label" />
                  <span>{name}</span>
                  <small>{parent === null ? dayFormat.format(createdAt) : `from ${parent}`}</small>
                </button>
              </li>
            ))}
          </ul>
        </section>
      )}
    </>
  );
}
