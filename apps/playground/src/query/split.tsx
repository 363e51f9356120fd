import { type ReactNode, useRef } from 'react';
import { Stored, useStored } from '../stored.ts';

const least = 15;
const most = 80;
const steps: Record<string, number> = { ArrowUp: -5, ArrowDown: 5 };

/** The percentage of the height that is above the line. */
const share = new Stored('split', 42, (value) => typeof value === 'number' && value >= least && value <= most);
const resize = (value: number) => share.set(Math.min(most, Math.max(least, value)));

/** Two panels with a line between them that can be dragged, or moved with the arrow keys. */
export function Split({ top, children }: { top: ReactNode; children: ReactNode }) {
  const value = useStored(share);
  const frame = useRef<HTMLDivElement>(null);
  return (
    <div className="split" ref={frame}>
      <div className="split-top" style={{ height: `${value}%` }}>
        {top}
      </div>
      <hr
        tabIndex={0}
        aria-label="Height of the editor"
        aria-valuenow={Math.round(value)}
        aria-valuemin={least}
        aria-valuemax={most}
        onKeyDown={({ key }) => key in steps && resize(value + steps[key])}
        onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
        onPointerMove={({ currentTarget, pointerId, clientY }) => {
          const box = frame.current?.getBoundingClientRect();
          if (box && currentTarget.hasPointerCapture(pointerId)) resize((100 * (clientY - box.top)) / box.height);
        }}
      />
      {children}
    </div>
  );
}
