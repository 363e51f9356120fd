import { Problem } from '@caraway/app-shared/problem.tsx';
import { Component, type ComponentProps, type CSSProperties, type ReactNode, useId } from 'react';
import { useBoard } from '../board/context.ts';
import { findColumn } from '../model/source.ts';
import { type GroupedView, groupsBy, type Tile, titleOf, type View } from '../model/tile.ts';
import { Histogram, TimeSeries } from './binned.tsx';
import { Figure } from './figure.tsx';
import { Ranking } from './ranking.tsx';
import { Rows } from './rows.tsx';
import { SqlResult } from './sql-result.tsx';

/** `children` go beside the title. */
export function TileCard({ tile, children, className = '', ...rest }: { tile: Tile } & ComponentProps<'section'>) {
  const heading = useId();
  const title = titleOf(tile);
  return (
    <section
      {...rest}
      className={`tile ${className}`}
      data-kind={tile.view.kind}
      data-wide={tile.width > 6 || undefined}
      style={{ '--width': tile.width } as CSSProperties}
      aria-labelledby={heading}
    >
      <header>
        <h3 id={heading} title={title}>
          {title}
        </h3>
        {children}
      </header>
      {/* The key keeps one view from being drawn with the rows of the view before it. */}
      <Containment key={JSON.stringify(tile.view)}>
        <Content view={tile.view} />
      </Containment>
    </section>
  );
}

function Content({ view }: { view: View }): ReactNode {
  switch (view.kind) {
    case 'figure':
      return <Figure view={view} />;
    case 'series':
    case 'histogram':
    case 'ranking':
      return <Grouped view={view} />;
    case 'rows':
      return <Rows />;
    case 'sql':
      return <SqlResult view={view} />;
  }
}

const charts = { series: TimeSeries, histogram: Histogram, ranking: Ranking };

function Grouped({ view }: { view: GroupedView }) {
  const column = findColumn(useBoard().source, view.column);
  if (!column || !groupsBy[view.kind](column)) {
    const cause = column ? `is now of type ${column.type}` : 'is no longer in the table';
    return <Problem title="Edit this tile" error={`The column “${view.column}” ${cause}.`} />;
  }
  const Chart = charts[view.kind];
  return <Chart key={column.type} view={view} column={column} />;
}

/** Keeps a tile that cannot be drawn from taking the page with it. */
class Containment extends Component<{ children: ReactNode }, { error?: unknown }> {
  override state: { error?: unknown } = {};

  static getDerivedStateFromError = (error: unknown) => ({ error });

  override render(): ReactNode {
    const { error } = this.state;
    return error ? <Problem title="This tile could not be drawn" error={error} /> : this.props.children;
  }
}
