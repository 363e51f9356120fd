import { open } from '@caraway/client';
import { createRoot } from 'react-dom/client';
import { Header } from './header.tsx';
import { Problem } from './problem.tsx';
import { Workspace } from './workspace.tsx';
import './style.css';

const root = createRoot(document.querySelector('#root') as HTMLElement);

const render = (content: React.ReactNode) =>
  root.render(
    <>
      <Header />
      {content}
    </>,
  );

render(<main className="empty">Opening your database…</main>);
open('playground').then(
  (db) => render(<Workspace db={db} />),
  (error) =>
    render(
      <main>
        <Problem title="The database could not be opened" error={error} />
      </main>,
    ),
);
