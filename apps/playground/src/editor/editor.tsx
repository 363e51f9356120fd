import { CarawayError } from '@caraway/client';
import { defaultKeymap, history, historyKeymap, isolateHistory } from '@codemirror/commands';
import { StandardSQL } from '@codemirror/lang-sql';
import { bracketMatching } from '@codemirror/language';
import { setDiagnostics } from '@codemirror/lint';
import { EditorView, keymap, lineNumbers, placeholder } from '@codemirror/view';
import { type Ref, useEffect, useEffectEvent, useImperativeHandle, useRef } from 'react';
import { appearance } from './appearance.ts';

export interface EditorHandle {
  text(): string;
  /** One step in the history, so that undo brings back what was there. */
  replace(text: string): void;
  /** Underlines the error's place, unless the text has changed since it ran. */
  markError(text: string, error: unknown): void;
}

interface EditorProps {
  ref: Ref<EditorHandle>;
  initialText: string;
  onChange(text: string): void;
  onRun(): void;
}

export function Editor({ ref, initialText, onChange, onRun }: EditorProps) {
  const parent = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);
  const changed = useEffectEvent(onChange);
  const run = useEffectEvent(() => {
    onRun();
    return true;
  });

  useEffect(() => {
    const created = new EditorView({
      parent: parent.current ?? undefined,
      doc: initialText,
      extensions: [
        keymap.of([{ key: 'Mod-Enter', run: () => run() }, ...defaultKeymap, ...historyKeymap]),
        history(),
        lineNumbers(),
        bracketMatching(),
        placeholder('Write SQL here'),
        StandardSQL.language,
        appearance,
        EditorView.contentAttributes.of({ 'aria-label': 'SQL', tabindex: '0' }),
        EditorView.updateListener.of((update) => {
          if (!update.docChanged) return;
          update.view.dispatch(setDiagnostics(update.state, []));
          changed(update.state.doc.toString());
        }),
      ],
    });
    view.current = created;
    return () => created.destroy();
  }, [initialText]);

  useImperativeHandle(ref, () => ({
    text: () => view.current?.state.doc.toString() ?? '',
    replace: (insert) =>
      view.current?.dispatch({
        changes: { from: 0, to: view.current.state.doc.length, insert },
        annotations: isolateHistory.of('full'),
      }),
    markError(text, error) {
      if (!(error instanceof CarawayError && error.position) || view.current?.state.doc.toString() !== text) return;
      const { start: from, end: to } = error.position;
      view.current.dispatch(
        setDiagnostics(view.current.state, [{ from, to, severity: 'error', message: error.message }]),
      );
    },
  }));

  return <div className="editor" ref={parent} />;
}
