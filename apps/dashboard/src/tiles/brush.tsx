import { type CSSProperties, type KeyboardEvent, type PointerEvent, useRef, useState } from 'react';
import type { Bins, Span } from '../model/bins.ts';

interface BrushProps {
  name: string;
  bins: Bins;
  /** What to say of each bin when it is pointed at. */
  readings: readonly string[];
  inset: CSSProperties;
  span: Span | undefined;
  onChange(span: Span | undefined): void;
}

/** A drag either stretches the span from a fixed bin, or slides all of it. */
interface Drag {
  readonly start: number;
  readonly anchor: number;
  readonly slides?: Span;
  hasMoved: boolean;
}

const ends = ['from', 'to'] as const;
const clamp = (value: number, low: number, high: number) => Math.min(high, Math.max(low, value));

/** Selects neighbouring bins: by a drag, by a click on one, or by the arrow keys on either end. */
export function Brush({ name, bins, readings, inset, span, onChange }: BrushProps) {
  const { edges } = bins;
  const lastBin = edges.length - 2;
  const shown = span ?? ([0, lastBin] as const);
  const drag = useRef<Drag>(undefined);
  const [pointed, setPointed] = useState<number>();

  const fraction = (edge: number) => (edges[edge] - edges[0]) / (edges[lastBin + 1] - edges[0]);
  const covering = (first: number, last: number) => ({
    left: `${100 * fraction(first)}%`,
    right: `${100 - 100 * fraction(last + 1)}%`,
  });

  function binAt({ clientX, currentTarget }: PointerEvent): number {
    const { left, width } = currentTarget.getBoundingClientRect();
    return clamp(
      edges.findLastIndex((_, edge) => fraction(edge) <= (clientX - left) / width),
      0,
      lastBin,
    );
  }

  function select(first: number, last: number): void {
    if (first !== span?.[0] || last !== span[1]) onChange([first, last]);
  }

  function press(event: PointerEvent): void {
    if (event.button !== 0) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    const start = binAt(event);
    const { end } = (event.target as HTMLElement).dataset;
    const isInside = span && start >= span[0] && start <= span[1];
    drag.current =
      span && end
        ? { start, anchor: span[end === 'from' ? 1 : 0], hasMoved: false }
        : { start, anchor: start, slides: isInside ? span : undefined, hasMoved: false };
  }

  function move(event: PointerEvent): void {
    const bin = binAt(event);
    setPointed(bin);
    if (!drag.current || (bin === drag.current.start && !drag.current.hasMoved)) return;
    drag.current.hasMoved = true;
    const { start, anchor, slides } = drag.current;
    if (slides) {
      const shift = clamp(bin - start, -slides[0], lastBin - slides[1]);
      select(slides[0] + shift, slides[1] + shift);
    } else select(Math.min(anchor, bin), Math.max(anchor, bin));
  }

  /** A click selects a bin, and a click on the selection clears it. */
  function release(): void {
    if (drag.current && !drag.current.hasMoved) {
      const { start } = drag.current;
      onChange(span && start >= span[0] && start <= span[1] ? undefined : [start, start]);
    }
    drag.current = undefined;
  }

  function abandon(): void {
    drag.current = undefined;
    setPointed(undefined);
  }

  function step(event: KeyboardEvent, side: number): void {
    if (event.key === 'Escape' && span) {
      event.preventDefault();
      onChange(undefined);
    }
    const distance = keyDistance(event.key, lastBin);
    if (distance === undefined) return;
    event.preventDefault();
    const [first, last] = shown;
    if (side === 0) select(clamp(first + distance, 0, last), last);
    else select(first, clamp(last + distance, first, lastBin));
  }

  return (
    <div
      className="brush"
      style={inset}
      data-active={span && true}
      onPointerDown={press}
      onPointerMove={move}
      onPointerUp={release}
      onPointerCancel={abandon}
      onPointerLeave={abandon}
    >
      <div className="veil" style={covering(0, shown[0] - 1)} />
      <div className="veil" style={covering(shown[1] + 1, lastBin)} />
      <div className="selection" style={covering(...shown)}>
        {ends.map((end, side) => (
          <div
            key={end}
            role="slider"
            tabIndex={0}
            data-end={end}
            aria-label={`${name} ${end}`}
            aria-valuemin={0}
            aria-valuemax={lastBin}
            aria-valuenow={shown[side]}
            aria-valuetext={bins.label([shown[side], shown[side]])}
            onKeyDown={(event) => step(event, side)}
          />
        ))}
      </div>
      {pointed !== undefined && pointed <= lastBin && (
        <>
          <div className="pointed" style={covering(pointed, pointed)} />
          <div
            className="reading"
            style={{ left: `${100 * fraction(pointed)}%`, translate: `${-100 * fraction(pointed)}%` }}
          >
            {readings[pointed]}
          </div>
        </>
      )}
    </div>
  );
}

function keyDistance(key: string, lastBin: number): number | undefined {
  const page = Math.ceil(lastBin / 10);
  return {
    ArrowLeft: -1,
    ArrowDown: -1,
    ArrowRight: 1,
    ArrowUp: 1,
    PageDown: -page,
    PageUp: page,
    Home: -lastBin,
    End: lastBin,
  }[key];
}
