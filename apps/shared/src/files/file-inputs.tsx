import { type ReactNode, useEffectEvent, useLayoutEffect, useState } from 'react';

interface FileInputProps {
  onFiles(files: File[]): void;
}

/** An unseen input that covers its label, `children`. The class `button` makes it look like one. */
export function FilePicker({
  onFiles,
  className,
  children,
}: FileInputProps & { className: string; children: ReactNode }) {
  return (
    <label className={`file-picker ${className}`}>
      {children}
      <input
        type="file"
        multiple
        onChange={({ currentTarget: input }) => {
          onFiles([...(input.files ?? [])]);
          // Otherwise choosing the same file again is not a change.
          input.value = '';
        }}
      />
    </label>
  );
}

/** Makes the whole window a place to drop files. */
export function DropOverlay({ onFiles }: FileInputProps) {
  const [isOver, setOver] = useState(false);
  const dropped = useEffectEvent(onFiles);

  // Before the page is painted, since the browser leaves it for a file whose drop nobody handles.
  useLayoutEffect(() => {
    const listening = new AbortController();
    // In the capture phase, or the editor would take a dropped file for text to insert.
    const on = (type: 'dragover' | 'dragleave' | 'drop', handle: (event: DragEvent) => void) =>
      window.addEventListener(
        type,
        (event) => {
          if (!event.dataTransfer?.types.includes('Files')) return;
          event.preventDefault();
          event.stopPropagation();
          handle(event);
        },
        { capture: true, signal: listening.signal },
      );
    on('dragover', () => setOver(true));
    on('dragleave', (event) => setOver(event.relatedTarget !== null));
    on('drop', (event) => {
      setOver(false);
      dropped([...(event.dataTransfer?.files ?? [])]);
    });
    return () => listening.abort();
  }, []);

  return isOver && <div className="drop-overlay">Drop to load into a new table</div>;
}
