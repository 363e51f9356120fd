import { type Random, range } from '../random.ts';
import * as domains from './domains.ts';

/** Maps pieces of a query that hold the specification's validation constants to their replacements. */
type Substitution = Record<string, string>;

const nationNames = domains.nations.map(({ name }) => name);

/** A period of whole months that starts in one of the first `choices` steps of `step` months from 1993. */
function period(random: Random, start: string, end: string, months: number, choices: number, step = 1): Substitution {
  const month = 1 + step * random.integer(0, choices - 1);
  return { [start]: domains.isoDate(1993, month), [end]: domains.isoDate(1993, month + months) };
}

const year = (random: Random) => period(random, '1994-01-01', '1995-01-01', 12, 5, 12);

function distinct(random: Random, constants: readonly string[], domain: readonly string[]): Substitution {
  const drawn = random.sample(domain, constants.length);
  return Object.fromEntries(constants.map((constant, index) => [`'${constant}'`, `'${drawn[index]}'`]));
}

function quantityBand(usual: number, drawn: number): Substitution {
  return { [`l_quantity >= ${usual}`]: `l_quantity >= ${drawn}`, [`${usual} + 10`]: `${drawn} + 10` };
}

/** The substitution parameters of clause 2.4, by query number. */
const substitutions: Record<number, ((random: Random, scale: number) => Substitution) | undefined> = {
  1: (random) => ({ '1998-09-02': domains.isoDate(1998, 12, 1 - random.integer(60, 120)) }),
  2: (random) => ({
    'p_size = 15': `p_size = ${random.integer(1, 50)}`,
    BRASS: random.pick(domains.metals),
    EUROPE: random.pick(domains.regions),
  }),
  3: (random) => ({
    BUILDING: random.pick(domains.segments),
    '1995-03-15': domains.isoDate(1995, 3, random.integer(1, 31)),
  }),
  4: (random) => period(random, '1993-07-01', '1993-10-01', 3, 58),
  5: (random) => ({ ASIA: random.pick(domains.regions), ...year(random) }),
  6: (random) => {
    const discount = random.integer(2, 9);
    return {
      ...year(random),
      '0.05': ((discount - 1) / 100).toFixed(2),
      '0.07': ((discount + 1) / 100).toFixed(2),
      'l_quantity < 24': `l_quantity < ${random.integer(24, 25)}`,
    };
  },
  7: (random) => distinct(random, ['FRANCE', 'GERMANY'], nationNames),
  8: (random) => {
    const { name, region } = random.pick(domains.nations);
    return { BRAZIL: name, AMERICA: domains.regions[region], 'ECONOMY ANODIZED STEEL': random.pick(domains.partTypes) };
  },
  9: (random) => ({ green: random.pick(domains.colors) }),
  10: (random) => period(random, '1993-10-01', '1994-01-01', 3, 25),
  11: (random, scale) => ({ GERMANY: random.pick(nationNames), '0.0001000000': (0.0001 / scale).toFixed(10) }),
  12: (random) => ({ ...distinct(random, ['MAIL', 'SHIP'], domains.shipModes), ...year(random) }),
  13: (random) => ({
    special: random.pick(['special', 'pending', 'unusual', 'express']),
    requests: random.pick(['packages', 'requests', 'accounts', 'deposits']),
  }),
  14: (random) => period(random, '1995-09-01', '1995-10-01', 1, 60),
  15: (random) => period(random, '1996-01-01', '1996-04-01', 3, 58),
  16: (random) => ({
    'Brand#45': random.pick(domains.brands),
    'MEDIUM POLISHED': random.pick(domains.finishes),
    '49, 14, 23, 45, 19, 3, 36, 9': random.sample(range(1, 50), 8).join(', '),
  }),
  17: (random) => ({ 'Brand#23': random.pick(domains.brands), 'MED BOX': random.pick(domains.containers) }),
  18: (random) => ({ '300': String(random.integer(312, 315)) }),
  19: (random) => ({
    ...distinct(random, ['Brand#12', 'Brand#23', 'Brand#34'], domains.brands),
    ...quantityBand(1, random.integer(1, 10)),
    ...quantityBand(10, random.integer(10, 20)),
    ...quantityBand(20, random.integer(20, 30)),
  }),
  20: (random) => ({ forest: random.pick(domains.colors), CANADA: random.pick(nationNames), ...year(random) }),
  21: (random) => ({ 'SAUDI ARABIA': random.pick(nationNames) }),
  22: (random) => distinct(random, ['13', '31', '23', '29', '30', '18', '17'], range(10, 34).map(String)),
};

/** Draws new constants for the TPC-H query whose number is in `name`. Text without the usual ones is left alone. */
export function varyTpchQuery(name: string, text: string, random: Random, scale: number): string {
  const substitution = substitutions[Number(name.match(/\d+/)?.[0])]?.(random, scale) ?? {};
  const pieces = Object.keys(substitution).sort((left, right) => right.length - left.length);
  if (pieces.length === 0 || !pieces.every((piece) => text.includes(piece))) return text;
  const pattern = new RegExp(pieces.map((piece) => piece.replace(/[.+]/g, '\\$&')).join('|'), 'g');
  return text.replace(pattern, (piece) => substitution[piece]);
}
