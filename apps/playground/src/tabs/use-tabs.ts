import { useState } from 'react';
import type { View } from '../results/views.ts';
import { welcome } from '../samples/examples.ts';
import { Stored, useStored } from '../stored.ts';
import { rememberClosed } from './history.ts';

export interface Draft {
  readonly title: string;
  readonly text: string;
}

export interface Tab extends Draft {
  readonly id: string;
}

/** Why a tab came to the front. It is never stored, so a reload runs nothing. */
export type Opening = { readonly kind: 'edit' | 'shared' } | { readonly kind: 'run'; readonly view: View };

export interface Tabs {
  readonly all: readonly Tab[];
  /** Those that have been in front, and so have an editor. */
  readonly visited: readonly Tab[];
  readonly active: Tab;
  readonly openings: ReadonlyMap<string, Opening>;
  readonly isSaved: boolean;
  /** Brings forward a tab that has the draft's text, or else makes one. */
  open(draft: Draft, opening: Opening): void;
  add(): void;
  select(id: string): void;
  edit(id: string, change: Partial<Draft>): void;
  close(id: string): void;
}

const isTab = (tab: Partial<Tab> | null) => [tab?.id, tab?.title, tab?.text].every((part) => typeof part === 'string');

const storedTabs = new Stored<readonly Tab[]>(
  'tabs',
  [{ id: 'welcome', title: welcome.title, text: welcome.text }],
  (value) => Array.isArray(value) && value.length > 0 && value.every(isTab),
);
/** Read only at the start, since each window has its own tab in front. */
const lastActive = new Stored('active', '', (value) => typeof value === 'string');

function blankTab(others: readonly Tab[]): Tab {
  let number = 1;
  while (others.some(({ title }) => title === `Query ${number}`)) number++;
  return { id: crypto.randomUUID(), title: `Query ${number}`, text: '' };
}

export function useTabs(): Tabs {
  const all = useStored(storedTabs);
  const [activeId, setActiveId] = useState(lastActive.get);
  const [openings, setOpenings] = useState<ReadonlyMap<string, Opening>>(new Map());
  const [seen, setSeen] = useState<readonly string[]>([]);
  const active = all.find(({ id }) => id === activeId) ?? all[0];
  if (!seen.includes(active.id)) setSeen([...seen, active.id]);

  function select(id: string) {
    setActiveId(id);
    lastActive.set(id);
  }

  function show(tab: Tab, opening: Opening) {
    if (!storedTabs.get().includes(tab)) storedTabs.set([...storedTabs.get(), tab]);
    setOpenings((earlier) => new Map(earlier).set(tab.id, opening));
    select(tab.id);
  }

  return {
    all,
    visited: all.filter(({ id }) => seen.includes(id)),
    active,
    openings,
    isSaved: storedTabs.isSaved,
    select,
    open: ({ title, text }, opening) =>
      show(storedTabs.get().find((tab) => tab.text === text) ?? { id: crypto.randomUUID(), title, text }, opening),
    add: () => show(blankTab(all), { kind: 'edit' }),
    edit: (id, change) => storedTabs.set(storedTabs.get().map((tab) => (tab.id === id ? { ...tab, ...change } : tab))),
    close(id) {
      const position = all.findIndex((tab) => tab.id === id);
      const rest = all.length > 1 ? all.toSpliced(position, 1) : [blankTab([])];
      rememberClosed(all[position].text);
      storedTabs.set(rest);
      if (id === active.id) select(rest[Math.min(position, rest.length - 1)].id);
    },
  };
}
