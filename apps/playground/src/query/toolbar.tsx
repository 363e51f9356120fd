import { Icon } from '@caraway/app-shared/icon.tsx';
import type { ReactNode } from 'react';
import type { EditorCommand } from '../editor/editor.tsx';
import type { Target } from '../editor/target.ts';
import { commandKey } from '../format.ts';
import type { SessionStatus } from './session.ts';

const runNames: Record<Target, string> = { all: 'Run', statement: 'Run statement', selection: 'Run selection' };

interface ToolbarProps {
  target: Target;
  isRunning: boolean;
  onCommand(command: EditorCommand): void;
  onCancel(): void;
  children: ReactNode;
}

export function Toolbar({ target, isRunning, onCommand, onCancel, children }: ToolbarProps) {
  return (
    <div className="toolbar">
      <button type="button" className="primary" onClick={() => onCommand('run')}>
        <Icon name="play" />
        {runNames[target]}
        <kbd>
          <span aria-hidden="true">{commandKey} ↵</span>
        </kbd>
      </button>
      {target !== 'all' && (
        <button type="button" title={`${commandKey}+Shift+Enter`} onClick={() => onCommand('runAll')}>
          Run all
        </button>
      )}
      <button type="button" className="quiet" title={`${commandKey}+Shift+F`} onClick={() => onCommand('format')}>
        <Icon name="text" />
        <span className="wide-only">Format</span>
      </button>
      <button type="button" className="quiet" aria-disabled={!isRunning} onClick={onCancel}>
        <Icon name="stop" />
        <span className={isRunning ? undefined : 'wide-only'}>Cancel</span>
      </button>
      {children}
    </div>
  );
}

export function SessionBadges({ status, onRun }: { status: SessionStatus; onRun(text: string): void }) {
  const action = (name: string, text: string) => (
    <button type="button" className="link" onClick={() => onRun(text)}>
      {name}
    </button>
  );
  return (
    <div className="badges" aria-live="polite">
      {status.label && (
        <p>
          <span>Reading label {status.label}</span>
          {action('Back to now', 'RESET label')}
        </p>
      )}
      {status.inTransaction && (
        <p>
          <span>In a transaction</span>
          {action('Commit', 'COMMIT')}
          {action('Roll back', 'ROLLBACK')}
        </p>
      )}
    </div>
  );
}
