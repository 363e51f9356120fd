import { type Database, open } from '@caraway/client';
import type { ReactNode } from 'react';
import { createRoot } from 'react-dom/client';
import { type App, Header } from './header.tsx';
import { Problem } from './problem.tsx';

/** Both apps open this database, so a table made in one is there in the other. */
const databaseName = 'caraway';

/** Opens the database, and shows the app's `content` under the header. */
export function start(app: App, content: (db: Database) => ReactNode, note?: ReactNode): void {
  const root = createRoot(document.querySelector('#root') as HTMLElement);
  const render = (body: ReactNode) =>
    root.render(
      <>
        <Header app={app}>{note}</Header>
        {body}
      </>,
    );

  render(<main className="empty">Opening your database…</main>);
  open(databaseName).then(
    (db) => render(content(db)),
    (error) =>
      render(
        <main>
          <Problem title="The database could not be opened" error={error} />
        </main>,
      ),
  );
}
