import { IconButton } from '@caraway/app-shared/icon.tsx';
import { createContext, type ReactNode, use, useEffect, useState } from 'react';

interface Notice {
  readonly text: string;
  readonly isFailure?: boolean;
}

const shownMilliseconds = 4000;
const NoticeContext = createContext<(notice: Notice) => void>(() => {});

/** Shows one short message at a time. A failure stays until it is dismissed. */
export function Notices({ children }: { children: ReactNode }) {
  const [notice, setNotice] = useState<Notice>();

  useEffect(() => {
    if (!notice || notice.isFailure) return undefined;
    const timer = setTimeout(() => setNotice(undefined), shownMilliseconds);
    return () => clearTimeout(timer);
  }, [notice]);

  return (
    <NoticeContext value={setNotice}>
      {children}
      <div className="notices" aria-live="polite">
        {notice && (
          <p className={notice.isFailure ? 'failure' : undefined}>
            {notice.text}
            <IconButton icon="close" label="Dismiss" onClick={() => setNotice(undefined)} />
          </p>
        )}
      </div>
    </NoticeContext>
  );
}

export interface Notifier {
  tell(text: string): void;
  /** Shows what could not be done, and why. */
  fail(what: string, error: unknown): void;
}

export function useNotifier(): Notifier {
  const show = use(NoticeContext);
  return {
    tell: (text) => show({ text }),
    fail: (what, error) =>
      show({ text: `${what}: ${error instanceof Error ? error.message : error}`, isFailure: true }),
  };
}
