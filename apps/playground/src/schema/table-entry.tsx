import { count } from '@caraway/app-shared/format.ts';
import { Icon, IconButton } from '@caraway/app-shared/icon.tsx';
import type { Database } from '@caraway/client';
import { useState } from 'react';
import { byteSize } from '../format.ts';
import type { ColumnInfo, TableInfo } from './catalog.ts';
import { ColumnProfile } from './column-profile.tsx';

interface TableEntryProps {
  db: Database;
  table: TableInfo;
  /** The columns that a search found, which are shown without being asked for. */
  onlyColumns?: readonly ColumnInfo[];
  onPreview(): void;
}

export function TableEntry({ db, table, onlyColumns, onPreview }: TableEntryProps) {
  const [isOpen, setOpen] = useState(false);
  const { schema, name, size, indexes } = table;
  const fullName = schema === 'main' ? name : `${schema}.${name}`;
  const columns = isOpen ? table.columns : onlyColumns;
  return (
    <li className="table-entry">
      <div className="table-row">
        <button type="button" className="entry" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          <Icon name={isOpen ? 'down' : 'right'} />
          <span title={fullName}>{fullName}</span>
          <small>{table.isView ? 'view' : size && count(size.rows, 'row')}</small>
        </button>
        <IconButton icon="table" label={`Preview ${fullName}`} onClick={onPreview} />
      </div>
      {columns && (
        <div className="table-details">
          <p className="note">
            <span>
              {count(table.columns.length, 'column')}
              {size && ` · ${byteSize(size.bytes + size.indexBytes)}`}
            </span>
            <a href={`./dashboard/#${new URLSearchParams({ schema, table: name })}`}>Dashboard</a>
          </p>
          <ul aria-label={`Columns of ${fullName}`}>
            {columns.map((column) => (
              <ColumnEntry key={column.name} db={db} table={table} column={column} />
            ))}
          </ul>
          {isOpen && indexes.length > 0 && (
            <ul className="indexes" aria-label={`Indexes of ${fullName}`}>
              {indexes.map((index) => (
                <li key={index.name}>
                  <Icon name="index" />
                  <span>
                    {index.name}
                    <small>
                      {index.isUnique && 'unique, '}on {index.columns}
                    </small>
                  </span>
                  <small>{byteSize(index.bytes)}</small>
                </li>
              ))}
            </ul>
          )}
        </div>
      )}
    </li>
  );
}

function ColumnEntry({ db, table, column }: { db: Database; table: TableInfo; column: ColumnInfo }) {
  const [isOpen, setOpen] = useState(false);
  return (
    <li>
      <button type="button" className="entry column" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        <span title={column.name}>{column.name}</span>
        <small>{column.type}</small>
        <Icon name="chart" />
      </button>
      {isOpen && <ColumnProfile db={db} table={table} column={column} />}
    </li>
  );
}
