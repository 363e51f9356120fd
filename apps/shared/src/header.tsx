import type { ReactNode } from 'react';

export type App = 'playground' | 'dashboard';

/** The playground is at the root of the site, and the dashboard in a folder under it. */
export function Header({ app, children }: { app: App; children?: ReactNode }) {
  const root = app === 'playground' ? './' : '../';
  return (
    <header className="masthead">
      <img src="./icon.svg" alt="" width="24" height="24" />
      <h1>
        Caraway<span className="visually-hidden"> {app}</span>
      </h1>
      <nav aria-label="Apps">
        <a href={root} aria-current={app === 'playground' ? 'page' : undefined}>
          Playground
        </a>
        <a href={`${root}dashboard/`} aria-current={app === 'dashboard' ? 'page' : undefined}>
          Dashboard
        </a>
      </nav>
      <p>{children ?? 'Your data is kept in this browser and never leaves it.'}</p>
    </header>
  );
}
