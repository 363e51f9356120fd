import { useBoard, useTileQuery } from '../board/context.ts';
import { type Amount, amountText } from '../model/measure.ts';
import { figureQuery } from '../model/queries.ts';
import type { FigureView } from '../model/tile.ts';
import { TileBody } from './tile-body.tsx';

/** One number and, while there are filters, the same number without them. */
export function Figure({ view: { measure, unit } }: { view: FigureView }) {
  const { source, filters } = useBoard();
  const query = useTileQuery<[Amount]>(figureQuery(source, filters, measure));
  return (
    <TileBody query={query}>
      {({ rows: [[amount]] }) => (
        <div className="figure">
          <p>
            <strong>{amountText(amount, measure)}</strong> {amount !== null && unit}
          </p>
          {filters.size > 0 && <Overall measure={measure} />}
        </div>
      )}
    </TileBody>
  );
}

function Overall({ measure }: Pick<FigureView, 'measure'>) {
  const { result } = useTileQuery<[Amount]>(figureQuery(useBoard().source, new Map(), measure));
  return result && <small>{amountText(result.rows[0][0], measure)} overall</small>;
}
