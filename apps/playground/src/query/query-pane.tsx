import type { Database } from '@caraway/client';
import type { Span } from '@caraway/sql';
import { useEffect, useEffectEvent, useRef, useState } from 'react';
import { Editor, type EditorCommand, type EditorHandle } from '../editor/editor.tsx';
import type { Target } from '../editor/target.ts';
import { useNotifier } from '../notices.tsx';
import { Outcome } from '../results/outcome.tsx';
import type { View } from '../results/views.ts';
import type { Opening, Tab } from '../tabs/use-tabs.ts';
import { Split } from './split.tsx';
import { SessionBadges, Toolbar } from './toolbar.tsx';
import { useRunner } from './use-runner.ts';

interface QueryPaneProps {
  db: Database;
  tab: Tab;
  isActive: boolean;
  opening: Opening | undefined;
  schemaVersion: unknown;
  /** Whether the tables that the text needs are still on their way. */
  isPreparing: boolean;
  onChange(text: string): void;
}

const whole = (text: string): Span => ({ start: 0, end: text.length });

/** One tab's editor and results. It stays mounted behind other tabs, so it keeps its undo history and goes on running. */
export function QueryPane({ db, tab, isActive, opening, schemaVersion, isPreparing, onChange }: QueryPaneProps) {
  const editor = useRef<EditorHandle>(null);
  const notifier = useNotifier();
  const runner = useRunner(db);
  const [target, setTarget] = useState<Target>('all');
  const [view, setView] = useState<View>('table');

  async function run(part: Span) {
    const { ending, answers } = await runner.run(tab.text, part);
    if (answers.at(-1)?.kind === 'explain') setView('plan');
    editor.current?.markError(tab.text, ending.kind === 'failed' ? ending.error : undefined);
  }

  function perform(command: EditorCommand) {
    if (command !== 'format') {
      void run(command === 'run' && editor.current ? editor.current.target() : whole(tab.text));
      return;
    }
    try {
      editor.current?.format();
    } catch (error) {
      notifier.fail('The text could not be formatted', error);
    }
  }

  const opened = useEffectEvent((how: Opening) => {
    if (how.kind === 'edit') editor.current?.focus();
    if (how.kind !== 'run') return;
    setView(how.view);
    perform('runAll');
  });
  useEffect(() => {
    if (opening) opened(opening);
  }, [opening]);

  return (
    <div className="query-pane" hidden={!isActive}>
      <Split
        top={
          <>
            <Editor
              ref={editor}
              advisor={db.advisor}
              text={tab.text}
              schemaVersion={schemaVersion}
              isChecked={!isPreparing}
              onChange={onChange}
              onTarget={setTarget}
              onCommand={perform}
            />
            <Toolbar
              target={target}
              isRunning={runner.state.kind === 'running'}
              onCommand={perform}
              onCancel={runner.cancel}
            >
              <SessionBadges status={runner.status} onRun={(text) => runner.run(text, whole(text))} />
            </Toolbar>
          </>
        }
      >
        <Outcome
          state={runner.state}
          session={runner.session}
          title={tab.title}
          waiting={isPreparing ? 'samples' : opening?.kind === 'shared' ? 'review' : 'query'}
          view={view}
          onView={setView}
        />
      </Split>
    </div>
  );
}
