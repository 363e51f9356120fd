import { Toast, type ToastMessage } from '@caraway/app-shared/toast.tsx';
import { createContext, type ReactNode, use, useState } from 'react';

const NoticeContext = createContext<(notice: ToastMessage) => void>(() => {});

/** Lets any of its children show a message. */
export function Notices({ children }: { children: ReactNode }) {
  const [notice, setNotice] = useState<ToastMessage>();
  return (
    <NoticeContext value={setNotice}>
      {children}
      <Toast message={notice} onClose={() => setNotice(undefined)} />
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
