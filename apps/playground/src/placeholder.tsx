import type { ReactNode } from 'react';

/** What stands in the middle of a panel that has nothing to show. */
export function Placeholder({ title, isBusy, children }: { title: string; isBusy?: boolean; children?: ReactNode }) {
  return (
    <div className={isBusy ? 'placeholder busy' : 'placeholder'}>
      {isBusy && <span className="spinner" />}
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}
