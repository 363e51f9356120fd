import { CarawayError } from '@caraway/client';
import type { Corrections } from './preview.ts';

interface Option {
  readonly key: Exclude<keyof Corrections, 'types'>;
  readonly label: string;
  readonly choices: Readonly<Record<string, string | boolean>>;
}

const options: readonly Option[] = [
  { key: 'delimiter', label: 'Delimiter', choices: { Comma: ',', Semicolon: ';', Tab: '\t', Bar: '|', Space: ' ' } },
  { key: 'header', label: 'First row', choices: { Names: true, Data: false } },
  { key: 'decimalMark', label: 'Decimal mark', choices: { Point: '.', Comma: ',' } },
  {
    key: 'encoding',
    label: 'Encoding',
    choices: {
      'UTF-8': 'utf-8',
      'UTF-16': 'utf-16le',
      Western: 'windows-1252',
      'Central European': 'windows-1250',
      Cyrillic: 'windows-1251',
      Japanese: 'shift_jis',
      Chinese: 'gb18030',
      Korean: 'euc-kr',
    },
  },
];

const dateFormats = ['DD/MM/YYYY', 'MM/DD/YYYY', 'DD-MM-YYYY', 'MM-DD-YYYY', 'DD/MM/YY', 'MM/DD/YY', 'YYYYMMDD'];

const controlNames: Readonly<Record<string, string>> = {
  errorMax: '“Leave out bad rows”',
  dateFormat: '“Date format”',
  decimalMark: '“Decimal mark”',
};

/** An import's hint names the SDK's options, which have other names on the screen. */
export function withControlNames(error: unknown): unknown {
  if (!(error instanceof CarawayError)) return error;
  const hint = error.hint?.replace(/errorMax|dateFormat|decimalMark/g, (option) => controlNames[option]);
  return new CarawayError(error.code, error.message, { hint });
}

/** How to read a text file. */
export function ReadingOptions({ value, onChange }: { value: Corrections; onChange(value: Corrections): void }) {
  // These settings can rename the columns, which the chosen types go by.
  const change = (key: Option['key'], choice: unknown) =>
    onChange({
      ...value,
      [key]: choice,
      types: ['delimiter', 'header', 'encoding'].includes(key) ? undefined : value.types,
    });
  return (
    <div className="reading-options">
      {options.map(({ key, label, choices }) => (
        <label key={key} className="field">
          {label}
          <select
            value={Object.keys(choices).find((name) => choices[name] === value[key]) ?? ''}
            onChange={({ target }) => change(key, choices[target.value])}
          >
            <option value="">Detect</option>
            {Object.keys(choices).map((name) => (
              <option key={name}>{name}</option>
            ))}
          </select>
        </label>
      ))}
      <label className="field">
        Date format
        <input
          list="date-formats"
          placeholder="Detect"
          value={value.dateFormat ?? ''}
          onChange={({ target }) => change('dateFormat', target.value || undefined)}
        />
        <datalist id="date-formats">
          {dateFormats.map((format) => (
            <option key={format} value={format} />
          ))}
        </datalist>
      </label>
    </div>
  );
}
