import { isNumeric, valueText } from '@caraway/app-shared/format.ts';
import type { Preview } from './preview.ts';

const types = [
  'VARCHAR',
  'BIGINT',
  'INTEGER',
  'DOUBLE',
  'DECIMAL(18,2)',
  'DECIMAL(38,10)',
  'BOOLEAN',
  'DATE',
  'TIMESTAMP',
  'TIME',
];

interface PreviewTableProps {
  preview: Preview;
  chosen: Readonly<Record<string, string>>;
  onChoose(column: string, type: string): void;
}

export function PreviewTable({ preview: { columns, rows }, chosen, onChoose }: PreviewTableProps) {
  return (
    <div className="preview">
      <table aria-label="Preview">
        <thead>
          <tr>
            {columns.map(({ name, type }) => {
              const isChosen = Object.hasOwn(chosen, name);
              return (
                <th key={name} scope="col">
                  <span title={name}>{name}</span>
                  <select
                    aria-label={`Type of ${name}`}
                    className={isChosen ? 'chosen' : undefined}
                    value={isChosen ? chosen[name] : type}
                    onChange={({ target }) => onChoose(name, target.value)}
                  >
                    {[...new Set([...types, type])].map((option) => (
                      <option key={option}>{option}</option>
                    ))}
                  </select>
                </th>
              );
            })}
          </tr>
        </thead>
        <tbody>
          {[...rows.keys()].map((row) => (
            <tr key={row}>
              {columns.map(({ name, type }, column) => (
                <td key={name} className={isNumeric(type) ? 'numeric' : undefined}>
                  {rows[row][column] === null ? <i>NULL</i> : valueText(rows[row][column], type)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
