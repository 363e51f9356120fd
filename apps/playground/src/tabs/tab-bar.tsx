import { Icon, IconButton } from '@caraway/app-shared/icon.tsx';
import { useEffect, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import { HistoryDialog } from './history-dialog.tsx';
import { ShareDialog } from './share.tsx';
import type { Tab, Tabs } from './use-tabs.ts';

export function TabBar({ tabs }: { tabs: Tabs }) {
  const [dialog, setDialog] = useState<'history' | 'share'>();
  const list = useRef<HTMLUListElement>(null);
  const closeDialog = () => setDialog(undefined);
  /** For a change that removes the control that has the focus. */
  const keepingFocus = (change: () => void) => {
    flushSync(change);
    list.current?.querySelector<HTMLElement>('[aria-current=true]')?.focus();
  };

  return (
    <div className="tab-bar">
      <nav aria-label="Query tabs">
        <ul ref={list}>
          {tabs.all.map((tab) => (
            <TabItem key={tab.id} tab={tab} tabs={tabs} keepingFocus={keepingFocus} />
          ))}
        </ul>
        <IconButton icon="add" label="New query" onClick={tabs.add} />
      </nav>
      {!tabs.isSaved && (
        <small className="warning" role="alert">
          The browser is not saving these tabs
        </small>
      )}
      <button type="button" className="quiet" onClick={() => setDialog('history')}>
        <Icon name="history" />
        <span className="wide-only">History</span>
      </button>
      <button type="button" className="quiet" onClick={() => setDialog('share')}>
        <Icon name="link" />
        <span className="wide-only">Share</span>
      </button>
      {dialog === 'share' && <ShareDialog text={tabs.active.text} onClose={closeDialog} />}
      {dialog === 'history' && (
        <HistoryDialog
          onClose={closeDialog}
          onChoose={(text) => {
            closeDialog();
            tabs.open({ title: 'From history', text }, { kind: 'edit' });
          }}
        />
      )}
    </div>
  );
}

function TabItem({ tab, tabs, keepingFocus }: { tab: Tab; tabs: Tabs; keepingFocus(change: () => void): void }) {
  const [isRenaming, setRenaming] = useState(false);
  const item = useRef<HTMLLIElement>(null);
  const isActive = tab === tabs.active;

  useEffect(() => {
    if (isActive) item.current?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  }, [isActive]);

  function rename(title: string) {
    tabs.edit(tab.id, { title: title.trim() || tab.title });
    setRenaming(false);
  }

  return (
    <li ref={item} className={isActive ? 'active' : undefined}>
      {isRenaming ? (
        <input
          ref={selectOnMount}
          aria-label="Tab name"
          defaultValue={tab.title}
          onBlur={({ target }) => rename(target.value)}
          onKeyDown={(event) => {
            if (event.key !== 'Enter' && event.key !== 'Escape') return;
            event.preventDefault();
            if (event.key === 'Escape') event.currentTarget.value = tab.title;
            keepingFocus(() => rename(event.currentTarget.value));
          }}
        />
      ) : (
        <button
          type="button"
          className="tab"
          aria-current={isActive}
          title="Double-click or press F2 to rename"
          onClick={() => tabs.select(tab.id)}
          onDoubleClick={() => setRenaming(true)}
          onKeyDown={({ key }) => key === 'F2' && setRenaming(true)}
        >
          {tab.title}
        </button>
      )}
      <IconButton icon="close" label={`Close ${tab.title}`} onClick={() => keepingFocus(() => tabs.close(tab.id))} />
    </li>
  );
}

function selectOnMount(input: HTMLInputElement | null): void {
  input?.focus();
  input?.select();
}
