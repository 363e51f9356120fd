/** `printf` and `format`, which spell the same options in two ways. */
import { DatabaseError } from '../../errors.ts';
import { formatValue } from '../../types/format.ts';
import { DOUBLE, isIntegerType, isNumericType, type SqlType, typeName, VARCHAR } from '../../types/type.ts';
import type { Value } from '../../types/value.ts';
import { type Implementation, scalar } from '../define.ts';
import type { CallTypes } from '../function.ts';
import { signature } from '../signature.ts';
import { charactersOf, checkLength, sliceCharacters } from './characters.ts';

/** The named groups of a placeholder. */
type Options = Partial<
  Record<'index' | 'fill' | 'align' | 'flags' | 'width' | 'group' | 'precision' | 'style', string>
>;

const PRINTF = /%%|%(?:(?<index>\d+)\$)?(?<flags>[-+ 0,]*)(?<width>\d+)?(?:\.(?<precision>\d+))?(?<style>[a-zA-Z])|%/g;
const FORMAT =
  /\{\{|\}\}|\{(?<index>\d+)?(?::(?:(?<fill>[^{}])?(?<align>[<>^]))?(?<flags>[-+ ]?0?)(?<width>\d+)?(?<group>,)?(?:\.(?<precision>\d+))?(?<style>[a-zA-Z])?)?\}|[{}]/gu;

const RADIXES: Readonly<Record<string, number>> = { '': 10, d: 10, i: 10, x: 16, o: 8, b: 2 };
const MAX_DIGITS = 99;

/** As C does it: all the digits of a large number, and an exact half to the even neighbour. */
function fixed(value: number, digits: number): string {
  if (value >= 1e21) return `${BigInt(value)}${(0).toFixed(digits).slice(1)}`;
  const isHalf = (value * 2 ** (digits + 1)) % 2 === 1;
  const truncated = value.toFixed(digits + 1).replace(/\.?5$/, '');
  return isHalf && /[02468]$/.test(truncated) ? truncated : value.toFixed(digits);
}

function floatDigits(value: number, style: string, precision: number | undefined): string | undefined {
  const digits = Math.min(precision ?? 6, MAX_DIGITS);
  const scientific = (count: number): string => value.toExponential(count).replace(/e([+-])(\d)$/, 'e$10$2');
  if (!/^[efg]?$/.test(style)) return undefined;
  if (!Number.isFinite(value) || (style === '' && precision === undefined)) return formatValue(value, DOUBLE);
  if (style === 'f') return fixed(value, digits);
  if (style === 'e') return scientific(digits);

  const significant = Math.max(digits, 1);
  const exponent = Number(scientific(significant - 1).split('e')[1]);
  const text =
    exponent < -4 || exponent >= significant ? scientific(significant - 1) : value.toFixed(significant - 1 - exponent);
  return text.replace(/(\.\d*?)0*(e|$)/, (_, fraction, end) => (fraction === '.' ? '' : fraction) + end);
}

/** The value without its sign, or undefined if the style does not suit its type. */
function body(value: Value, type: SqlType, { style = '', precision }: Options): string | undefined {
  const digits = precision === undefined ? undefined : Number(precision);
  const lower = style.toLowerCase();

  if (!isNumericType(type))
    return lower === '' || lower === 's' ? sliceCharacters(String(value), 0, digits) : undefined;
  const text = isIntegerType(type)
    ? RADIXES[lower] &&
      BigInt(value as number)
        .toString(RADIXES[lower])
        .replace('-', '')
        .padStart(Math.min(digits ?? 0, MAX_DIGITS), '0')
    : floatDigits(Math.abs(value as number), lower, digits);
  return text ? (style === lower ? text : text.toUpperCase()) : undefined;
}

function render(value: Value, type: SqlType, options: Options, textAlign: string): string {
  const { flags = '', fill = ' ', style } = options;
  const width = Number(options.width ?? 0);
  checkLength(width);
  let text = body(value, type, options);
  if (text === undefined)
    throw new DatabaseError('invalidParameter', `The format "${style}" does not suit ${typeName(type)}`);
  if (isNumericType(type)) {
    const sign = (value as number) < 0 || Object.is(value, -0) ? '-' : (/[+ ]/.exec(flags)?.[0] ?? '');
    if (options.group || flags.includes(','))
      text = text.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));
    text = sign + (flags.includes('0') && !flags.includes('-') ? text.padStart(width - sign.length, '0') : text);
  }
  const align = options.align ?? (flags.includes('-') ? '<' : isNumericType(type) ? '>' : textAlign);
  const missing = Math.max(0, width - charactersOf(text).length);
  const before = align === '>' ? missing : align === '^' ? missing >> 1 : 0;
  return fill.repeat(before) + text + fill.repeat(missing - before);
}

/** `firstIndex` is the number by which a placeholder names the first argument. */
function interpolator(
  { parameters }: CallTypes,
  placeholders: RegExp,
  firstIndex: number,
  textAlign: string,
): Implementation {
  return (template: string, ...values: Value[]) => {
    let next = 0;
    return template.replace(placeholders, (placeholder, ...details) => {
      if (placeholder.length === 1)
        throw new DatabaseError('invalidParameter', `The format '${template}' has a stray ${placeholder}`);
      if (placeholder[0] === placeholder[1]) return placeholder[0];
      const options = details.at(-1) as Options;
      const index = options.index ? Number(options.index) - firstIndex : next++;
      if (!(index in values))
        throw new DatabaseError('invalidParameter', `The format '${template}' needs more arguments`);
      return render(values[index], parameters[index + 1], options, textAlign);
    });
  };
}

const TEMPLATE_AND_VALUES = [
  'VARCHAR → VARCHAR',
  signature('VARCHAR, ANY... → VARCHAR', ({ parameters, result }) => ({
    parameters: parameters.map((type) => (isIntegerType(type) ? type : isNumericType(type) ? DOUBLE : VARCHAR)),
    result,
  })),
];

export const PRINTF_FUNCTIONS = [
  scalar({
    name: 'printf',
    signatures: TEMPLATE_AND_VALUES,
    description:
      'Fills in `%s`, `%d`, `%x`, `%o`, `%f`, `%e` and `%g`, with flags, width and precision as in C. The flag `,` groups thousands.',
    example: ["printf('%s: %05.1f', 'a', 2.5)", 'a: 002.5'],
    prepare: (types) => interpolator(types, PRINTF, 1, '>'),
  }),
  scalar({
    name: 'format',
    signatures: TEMPLATE_AND_VALUES,
    description: 'Fills in `{}` or `{0}`, with options after a colon as in Python.',
    example: ["format('{} of {:,}', 1, 20000)", '1 of 20,000'],
    prepare: (types) => interpolator(types, FORMAT, 0, '<'),
  }),
];
