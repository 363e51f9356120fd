import { count } from '@caraway/app-shared/format.ts';
import type { ImportResult } from '@caraway/client';
import { download } from '../download.ts';
import { useNotifier } from '../notices.tsx';
import { exportTable } from '../results/export.ts';

const listedRows = 5;

/** The count of rejected rows is a warning too, but they are listed by themselves. */
export const guesses = ({ warnings }: ImportResult) =>
  warnings.filter((warning) => !/^\d+ rows? \w+ rejected$/.test(warning));

/** The guesses that an import made and the rows that it set aside. */
export function Findings({ result, verdict }: { result: ImportResult; verdict: string }) {
  const notifier = useNotifier();
  const { rejected } = result;

  function save() {
    const columns = [
      { name: 'line', type: 'BIGINT', nullable: false },
      { name: 'reason', type: 'VARCHAR', nullable: false },
    ];
    exportTable({ columns, rows: rejected.map(({ line, reason }) => [line, reason]) }, 'csv').then(
      (blob) => download(blob, 'rejected.csv'),
      (error) => notifier.fail('The list could not be saved', error),
    );
  }

  return (
    <div className="findings" aria-live="polite">
      {guesses(result).map((warning) => (
        <p key={warning} className="warning">
          {warning}
        </p>
      ))}
      {rejected.length > 0 && (
        <section className="rejected" aria-label="Rejected rows">
          <strong>
            {count(rejected.length, 'row')} {verdict}
          </strong>
          <ul>
            {rejected.slice(0, listedRows).map(({ line, reason }) => (
              <li key={line}>
                <b>Line {line}</b> {reason}
              </li>
            ))}
          </ul>
          <button type="button" className="link" onClick={save}>
            Download the whole list
          </button>
        </section>
      )}
    </div>
  );
}
