import { type PlotOptions, plot } from '@observablehq/plot';
import { useLayoutEffect, useRef, useState } from 'react';

export interface Size {
  readonly width: number;
  readonly height: number;
}

/**
 * A plot that fills its parent, and is drawn again when that or `options` changes. It is hidden from screen readers,
 * so give them the values in another way.
 */
export function PlotFigure({ options }: { options(size: Size): PlotOptions }) {
  const frame = useRef<HTMLDivElement>(null);
  const [size, setSize] = useState<Size>();

  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) =>
      setSize({ width: contentRect.width, height: contentRect.height }),
    );
    if (frame.current) observer.observe(frame.current);
    return () => observer.disconnect();
  }, []);

  useLayoutEffect(() => {
    if (!size?.width) return;
    const style = { fontFamily: 'inherit', fontSize: '11px', '--plot-background': 'var(--surface)' };
    frame.current?.replaceChildren(plot({ ...size, style, ...options(size) }));
  }, [options, size]);

  return <div ref={frame} className="plot" aria-hidden="true" />;
}
