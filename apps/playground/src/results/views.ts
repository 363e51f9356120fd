/** The ways to look at a result. */
export const views = [
  { view: 'table', name: 'Table', icon: 'table' },
  { view: 'chart', name: 'Chart', icon: 'chart' },
  { view: 'plan', name: 'Plan', icon: 'tree' },
] as const;

export type View = (typeof views)[number]['view'];
