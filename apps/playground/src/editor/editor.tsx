import { type Advisor, CarawayError } from '@caraway/client';
import type { Span } from '@caraway/sql';
import { acceptCompletion, closeBrackets, closeBracketsKeymap } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching } from '@codemirror/language';
import { nextDiagnostic } from '@codemirror/lint';
import { EditorView, keymap, lineNumbers, placeholder } from '@codemirror/view';
import { type Ref, useEffect, useEffectEvent, useImperativeHandle, useLayoutEffect, useRef } from 'react';
import { advice, checkAgain, describeAtCursor, showRunError } from './advice.ts';
import { appearance } from './appearance.ts';
import { formatText } from './formatting.ts';
import { language } from './statements.ts';
import { markTarget, type Target, targetOf, targetSpan } from './target.ts';

export type EditorCommand = 'run' | 'runAll' | 'format';

export interface EditorHandle {
  /** The selection, or else the statement at the cursor. */
  target(): Span;
  /** Throws if the text is not SQL. */
  format(): void;
  focus(): void;
  /** Underlines the place of a run's error, if it had one and `text` is still what the editor holds. */
  markError(text: string, error: unknown): void;
}

interface EditorProps {
  ref: Ref<EditorHandle>;
  advisor: Advisor;
  text: string;
  /** The text is checked again whenever this changes. */
  schemaVersion: unknown;
  isChecked: boolean;
  onChange(text: string): void;
  onTarget(target: Target): void;
  onCommand(command: EditorCommand): void;
}

export function Editor({ ref, advisor, text, schemaVersion, isChecked, onChange, onTarget, onCommand }: EditorProps) {
  const parent = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);
  const command = useEffectEvent((name: EditorCommand) => {
    onCommand(name);
    return true;
  });
  const updated = useEffectEvent(({ state }: EditorView, docChanged: boolean) => {
    if (docChanged && state.doc.toString() !== text) onChange(state.doc.toString());
    onTarget(targetOf(state));
  });
  const currentText = useEffectEvent(() => text);

  useLayoutEffect(() => {
    const created = new EditorView({
      parent: parent.current ?? undefined,
      doc: currentText(),
      extensions: [
        keymap.of([
          { key: 'Mod-Enter', run: () => command('run'), shift: () => command('runAll') },
          { key: 'Mod-Shift-f', run: () => command('format') },
          { key: 'Mod-i', run: describeAtCursor },
          { key: 'F8', run: nextDiagnostic },
          { key: 'Tab', run: acceptCompletion },
          ...closeBracketsKeymap,
          ...defaultKeymap,
          ...historyKeymap,
        ]),
        language,
        history(),
        lineNumbers(),
        EditorView.lineWrapping,
        bracketMatching(),
        closeBrackets(),
        placeholder('Write SQL here'),
        markTarget,
        advice(advisor),
        appearance,
        EditorView.contentAttributes.of({ 'aria-label': 'SQL', tabindex: '0' }),
        EditorView.updateListener.of((update) => updated(update.view, update.docChanged)),
      ],
    });
    view.current = created;
    return () => created.destroy();
  }, [advisor]);

  // The text differs only when another window has edited this tab.
  useLayoutEffect(() => {
    const doc = view.current?.state.doc;
    if (doc && doc.toString() !== text) view.current?.dispatch({ changes: { from: 0, to: doc.length, insert: text } });
  }, [text]);

  useEffect(() => {
    if (view.current && schemaVersion) checkAgain(view.current);
  }, [schemaVersion]);

  useImperativeHandle(ref, () => ({
    target: () => (view.current ? targetSpan(view.current.state) : { start: 0, end: 0 }),
    format: () => view.current && formatText(view.current),
    focus: () => view.current?.focus(),
    markError(ran, error) {
      if (view.current?.state.doc.toString() !== ran) return;
      const { position, message = '' } = error instanceof CarawayError ? error : {};
      showRunError(
        view.current,
        position ? { from: position.start, to: position.end, severity: 'error', message } : null,
      );
    },
  }));

  return <div className={isChecked ? 'editor' : 'editor unchecked'} ref={parent} />;
}
