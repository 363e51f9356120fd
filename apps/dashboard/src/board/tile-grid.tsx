import { IconButton } from '@caraway/app-shared/icon.tsx';
import { type ComponentProps, useState } from 'react';
import { type Edit, moving } from '../model/layouts.ts';
import { type Tile, titleOf } from '../model/tile.ts';
import { TileCard } from '../tiles/tile-card.tsx';

interface TileGridProps {
  tiles: readonly Tile[] | undefined;
  isArranging: boolean;
  onMove(edit: Edit): void;
  onEdit(tile: Tile): void;
  onRemove(tile: Tile, index: number): void;
}

export function TileGrid({ tiles, isArranging, onMove, onEdit, onRemove }: TileGridProps) {
  const dragProps = useDragging(onMove);
  if (!tiles) return <p className="empty">Reading the table…</p>;
  if (tiles.length === 0) {
    return (
      <div className="notice">
        <h2>This dashboard has no tiles</h2>
        <p>Choose “Add tile” for a figure, a chart or a query of your own.</p>
      </div>
    );
  }
  return (
    <div className="tiles">
      {tiles.map((tile, index) => {
        const title = titleOf(tile);
        const move = (places: number) => () => onMove(moving(tile.id, (from) => from + places));
        return (
          <TileCard key={tile.id} tile={tile} {...(isArranging && dragProps(tile.id, index))}>
            {isArranging && (
              <div className="tile-tools">
                <IconButton
                  icon="left"
                  label={`Move ${title} earlier`}
                  isUnavailable={index === 0}
                  onClick={move(-1)}
                />
                <IconButton
                  icon="right"
                  label={`Move ${title} later`}
                  isUnavailable={index === tiles.length - 1}
                  onClick={move(1)}
                />
                <IconButton icon="edit" label={`Edit ${title}`} onClick={() => onEdit(tile)} />
                <IconButton icon="remove" label={`Remove ${title}`} onClick={() => onRemove(tile, index)} />
              </div>
            )}
          </TileCard>
        );
      })}
    </div>
  );
}

/** A tile that is dropped on another takes its place. */
function useDragging(onMove: (edit: Edit) => void): (id: string, index: number) => ComponentProps<'section'> {
  const [drag, setDrag] = useState<{ id: string; over: string }>();
  return (id, index) => ({
    draggable: true,
    className: drag?.id === id ? 'dragged' : drag?.over === id ? 'drop-target' : undefined,
    onDragStart({ dataTransfer }) {
      // Firefox starts no drag without data.
      dataTransfer.setData('application/x-caraway-tile', id);
      dataTransfer.effectAllowed = 'move';
      setDrag({ id, over: id });
    },
    onDragOver(event) {
      if (!drag) return;
      event.preventDefault();
      if (drag.over !== id) setDrag({ ...drag, over: id });
    },
    onDrop: () => drag && drag.id !== id && onMove(moving(drag.id, () => index)),
    onDragEnd: () => setDrag(undefined),
  });
}
