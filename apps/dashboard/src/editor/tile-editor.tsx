import { Dialog } from '@caraway/app-shared/dialog.tsx';
import { useEffect, useState } from 'react';
import { useBoard } from '../board/context.ts';
import { rowCount } from '../model/measure.ts';
import type { Source } from '../model/source.ts';
import { describe, type Tile, type View } from '../model/tile.ts';
import { TileCard } from '../tiles/tile-card.tsx';
import { Choice, Input } from './fields.tsx';
import { ViewFields } from './view-fields.tsx';
import { firstCategory, kindLabels, viewOfKind } from './views.ts';

interface TileEditorProps {
  initial: Tile;
  isNew: boolean;
  onSave(tile: Tile): void;
  onClose(): void;
}

const widths = [
  ['3', 'Quarter'],
  ['4', 'Third'],
  ['6', 'Half'],
  ['8', 'Two thirds'],
  ['12', 'Full'],
] as const;

export function newTile(source: Source): Tile {
  return {
    id: crypto.randomUUID(),
    title: '',
    width: 4,
    view: { kind: 'ranking', column: firstCategory(source), measure: rowCount },
  };
}

/** A tile's settings beside a live preview of it. */
export function TileEditor({ initial, isNew, onSave, onClose }: TileEditorProps) {
  const { source } = useBoard();
  const [tile, setTile] = useState(initial);
  const previewed = useSettled(tile.view);
  const change = (part: Partial<Tile>) => setTile({ ...tile, ...part });
  const kinds = (Object.entries(kindLabels) as [View['kind'], string][]).filter(([kind]) => viewOfKind(kind, source));

  return (
    <Dialog title={isNew ? 'Add a tile' : 'Edit tile'} onClose={onClose}>
      <form
        className="tile-editor"
        onSubmit={(event) => {
          event.preventDefault();
          onSave(tile);
          onClose();
        }}
      >
        <div className="settings">
          <div className="field-row">
            <Choice
              label="Kind"
              value={tile.view.kind}
              options={kinds}
              onChange={(kind) => change({ view: viewOfKind(kind, source, tile.view) ?? tile.view })}
            />
            <Choice
              label="Width"
              value={String(tile.width)}
              options={widths}
              onChange={(width) => change({ width: Number(width) })}
            />
          </div>
          <ViewFields view={tile.view} onChange={(view) => change({ view })} />
          <Input
            label="Title"
            value={tile.title}
            placeholder={describe(tile.view)}
            onChange={({ target }) => change({ title: target.value })}
          />
        </div>
        <TileCard tile={{ ...tile, view: previewed }}>
          <small className="muted">Preview</small>
        </TileCard>
        <div className="dialog-actions">
          <button type="button" onClick={onClose}>
            Cancel
          </button>
          <button type="submit" className="primary">
            Save
          </button>
        </div>
      </form>
    </Dialog>
  );
}

/** Follows `view` after a pause in typing, so that half-written SQL is not run at every key. */
function useSettled(view: View): View {
  const [settled, setSettled] = useState(view);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(view), 250);
    return () => clearTimeout(timer);
  }, [view]);
  return settled;
}
