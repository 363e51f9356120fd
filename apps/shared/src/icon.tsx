const paths = {
  add: 'M8 3v10M3 8h10',
  chart: 'M2.5 13.5h11M4.5 11V8M8 11V3M11.5 11V6',
  check: 'M3 8.5 6.5 12 13 4.5',
  close: 'M4 4l8 8M12 4l-8 8',
  code: 'M5.5 4.5 2 8l3.5 3.5M10.5 4.5 14 8l-3.5 3.5',
  copy: 'M5.5 5.5h8v8h-8zM10.5 5.5v-3h-8v8h3',
  down: 'M4 6l4 4 4-4',
  download: 'M8 2.5v8M5 7.5l3 3 3-3M2.5 10.5v3h11v-3',
  edit: 'M2.5 13.5l.7-3.2 7.8-7.8 2.5 2.5-7.8 7.8zM9.5 4 12 6.5',
  history: 'M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2zM8 5v3l2 1.5',
  index: 'M9 1.5 3.5 9H8l-1 5.5L12.5 7H8z',
  label: 'M2.5 2.5h5l6 6-5 5-6-6zM5.5 5.5h.01',
  left: 'M10 4 6 8l4 4',
  link: 'M6.5 9.5l3-3M7 4.5l1.2-1.2a3.2 3.2 0 0 1 4.5 4.5L11.5 9M9 11.5l-1.2 1.2a3.2 3.2 0 0 1-4.5-4.5L4.5 7',
  play: 'M4.5 3v10l8-5z',
  remove: 'M2.5 4.5h11M6 4.5v-2h4v2M4 4.5l.6 9h6.8l.6-9',
  right: 'M6 4l4 4-4 4',
  stop: 'M4 4h8v8H4z',
  table: 'M2.5 3h11v10h-11zM2.5 6.5h11M6.5 6.5V13',
  text: 'M2.5 3.5h11M5.5 6.5h8M5.5 9.5h5M2.5 12.5h8',
  tree: 'M3.5 5v7h4M3.5 8h4M2 2.5h6M10 8h3.5M10 12h3.5',
  up: 'M4 10l4-4 4 4',
  upload: 'M8 10.5v-8M5 5.5l3-3 3 3M2.5 10.5v3h11v-3',
};

export type IconName = keyof typeof paths;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg className="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={paths[name]} />
    </svg>
  );
}

interface IconButtonProps {
  icon: IconName;
  label: string;
  /** The button keeps the focus when it becomes unavailable, which a disabled one would lose. */
  isUnavailable?: boolean;
  onClick(): void;
}

export function IconButton({ icon, label, isUnavailable, onClick }: IconButtonProps) {
  return (
    <button
      type="button"
      className="icon-button"
      aria-label={label}
      aria-disabled={isUnavailable}
      title={label}
      onClick={isUnavailable ? undefined : onClick}
    >
      <Icon name={icon} />
    </button>
  );
}
