import { Icon } from '@caraway/app-shared/icon.tsx';
import { Problem } from '@caraway/app-shared/problem.tsx';
import { Toast, type ToastMessage } from '@caraway/app-shared/toast.tsx';
import type { Database } from '@caraway/client';
import { useMemo, useState } from 'react';
import { createPortal } from 'react-dom';
import { newTile, TileEditor } from '../editor/tile-editor.tsx';
import { withFilter } from '../model/filters.ts';
import { type Edit, editLayout, placing, removing, resetLayout, saving } from '../model/layouts.ts';
import type { Source } from '../model/source.ts';
import { type Tile, titleOf } from '../model/tile.ts';
import { Activity } from './activity.ts';
import { BoardContext, type BoardState } from './context.ts';
import { FilterBar } from './filter-bar.tsx';
import { TileGrid } from './tile-grid.tsx';
import { useFilters } from './use-filters.ts';
import { useLayout } from './use-layout.ts';

interface BoardProps {
  db: Database;
  source: Source;
  /** Where in the page's heading the board's buttons go. */
  toolbar: HTMLElement | null;
}

/** The dashboard of one table. */
export function Board({ db, source, toolbar }: BoardProps) {
  const { tiles, isSaved, error } = useLayout(db, source);
  const board = useBoardState(db, source);
  const [isArranging, setArranging] = useState(false);
  const [edited, setEdited] = useState<Tile>();
  const [toast, setToast] = useState<ToastMessage>();

  function write(work: Promise<void>, done?: ToastMessage): void {
    work.then(
      () => setToast(done),
      (error) => setToast({ text: `The layout could not be saved: ${error.message}`, isFailure: true }),
    );
  }

  const apply = (edit: Edit, done?: ToastMessage) => write(editLayout(db, source, tiles ?? [], edit), done);

  const remove = (tile: Tile, index: number) =>
    apply(removing(tile.id), { text: `Removed “${titleOf(tile)}”`, undo: () => apply(placing(tile, index)) });

  const reset = () =>
    write(resetLayout(db, source), { text: 'The layout was reset', undo: tiles && (() => apply(() => tiles)) });

  const resetButton = (
    <button type="button" onClick={reset}>
      Reset layout
    </button>
  );

  const actions = tiles && (
    <>
      <button type="button" onClick={() => setEdited(newTile(source))}>
        <Icon name="add" /> Add tile
      </button>
      {isArranging && isSaved && resetButton}
      <button type="button" className={isArranging ? 'primary' : undefined} onClick={() => setArranging(!isArranging)}>
        <Icon name={isArranging ? 'check' : 'edit'} /> {isArranging ? 'Done' : 'Edit'}
      </button>
    </>
  );

  return (
    <BoardContext value={board}>
      {toolbar && createPortal(actions, toolbar)}
      <FilterBar />
      {error ? (
        <div className="notice">
          <Problem title="This dashboard could not be opened" error={error} showsPlace={false} />
          {isSaved && resetButton}
        </div>
      ) : (
        <TileGrid tiles={tiles} isArranging={isArranging} onMove={apply} onEdit={setEdited} onRemove={remove} />
      )}
      {edited && (
        <TileEditor
          initial={edited}
          isNew={!tiles?.some(({ id }) => id === edited.id)}
          onSave={(tile) => apply(saving(tile), { text: `Saved “${titleOf(tile)}”` })}
          onClose={() => setEdited(undefined)}
        />
      )}
      <Toast message={toast} onClose={() => setToast(undefined)} />
    </BoardContext>
  );
}

function useBoardState(db: Database, source: Source): BoardState {
  const [filters, setFilters] = useFilters(source);
  const [activity] = useState(() => new Activity());
  return useMemo(
    () => ({
      db,
      source,
      filters,
      activity,
      setFilter(column, filter) {
        activity.restart();
        setFilters((all) => withFilter(all, column, filter));
      },
    }),
    [db, source, filters, setFilters, activity],
  );
}
