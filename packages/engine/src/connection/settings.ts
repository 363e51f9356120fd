import type { Name } from '@caraway/sql';
import type { NullOrder } from '../binder/bound.ts';
import { DatabaseError, type Span } from '../errors.ts';
import { didYouMean } from '../functions/suggest.ts';
import { ruleNames } from '../optimizer/index.ts';

/** One connection's settings, under their names in SQL. */
export interface Settings {
  readonly integer_division: boolean;
  readonly default_null_order: NullOrder;
  readonly error_max: number;
  /** Empty for the newest state. */
  readonly label: string;
  /** Milliseconds. */
  readonly lock_timeout: number;
  readonly disabled_rules: readonly string[];
  readonly column_replacement: boolean;
  /** Scripts from other databases often begin by setting it. */
  readonly timezone: 'UTC';
}

export const defaultSettings: Settings = {
  integer_division: false,
  default_null_order: 'nulls_last',
  error_max: 0,
  label: '',
  lock_timeout: 30_000,
  disabled_rules: [],
  column_replacement: true,
  timezone: 'UTC',
};

interface Reader<Value> {
  /** Completes "The setting takes …". */
  readonly takes: string;
  /** Undefined if the text is not a value of the setting. */
  read(text: string): Value | undefined;
}

const flag: Reader<boolean> = {
  takes: 'true or false',
  read: (text) => (/^(true|t|on|yes|1)$/i.test(text) ? true : /^(false|f|off|no|0)$/i.test(text) ? false : undefined),
};

const nullOrders: readonly NullOrder[] = [
  'nulls_last',
  'nulls_first',
  'nulls_first_on_asc_last_on_desc',
  'nulls_last_on_asc_first_on_desc',
];

const millisecondsPer: Readonly<Record<string, number>> = { ms: 1, s: 1000, min: 60_000 };
/** The longest wait that a timer can measure. */
const MAX_TIMEOUT = 2 ** 31 - 1;

const readers: { readonly [Key in keyof Settings]: Reader<Settings[Key]> } = {
  integer_division: flag,
  default_null_order: {
    takes: `one of ${nullOrders.join(', ')}`,
    read: (text) => nullOrders.find((order) => order === text.toLowerCase().replaceAll(' ', '_')),
  },
  error_max: { takes: 'a number of rows', read: (text) => (/^\d{1,15}$/.test(text) ? Number(text) : undefined) },
  label: { takes: 'the name of a label', read: (text) => text },
  lock_timeout: {
    takes: "milliseconds, or a time such as '5s'",
    read(text) {
      const [, amount, unit = 'ms'] = /^(\d+(?:\.\d+)?) ?(ms|s|min)?$/.exec(text) ?? [];
      return amount === undefined ? undefined : Math.min(Number(amount) * millisecondsPer[unit], MAX_TIMEOUT);
    },
  },
  disabled_rules: {
    get takes() {
      return `'all', or some of these with commas between: ${ruleNames.join(', ')}`;
    },
    read(text) {
      const names = text === 'all' ? ruleNames : text.split(/[\s,]+/).filter(Boolean);
      return names.every((name) => ruleNames.includes(name)) ? names : undefined;
    },
  },
  column_replacement: flag,
  timezone: { takes: "only 'UTC'", read: (text) => (/^(etc\/)?(utc|gmt)$/i.test(text) ? 'UTC' : undefined) },
};

export function isSetting(name: string): name is keyof Settings {
  return Object.hasOwn(defaultSettings, name);
}

/** With no text, the setting goes back to its default. */
export function withSetting(settings: Settings, name: Name, text: string | undefined, span: Span): Settings {
  const key = name.text.toLowerCase();
  if (!isSetting(key)) {
    const names = Object.keys(defaultSettings);
    const hint = didYouMean(key, names) ?? `The settings are ${names.join(', ')}.`;
    throw new DatabaseError('undefinedObject', `There is no setting "${name.text}"`, { span: name.span, hint });
  }
  const value = text === undefined ? defaultSettings[key] : readers[key].read(text);
  if (value !== undefined) return { ...settings, [key]: value };
  throw new DatabaseError('invalidParameter', `The setting ${key} takes ${readers[key].takes}, not "${text}"`, {
    span,
  });
}
