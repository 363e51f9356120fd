import type { Random } from '../random.ts';

/** Lists each choice as often as its weight. The weights follow the word frequencies of the standard data. */
function weighted(groups: Record<number, string>): string[] {
  return Object.entries(groups).flatMap(([weight, choices]) =>
    choices.split(/\s*\|\s*/).flatMap((choice) => Array<string>(Number(weight)).fill(choice)),
  );
}

/** The specification's grammar for comments. A word in capitals is expanded. */
const grammar: Record<string, string[] | undefined> = {
  SENTENCE: weighted({
    3: 'THING ACTION | THING ACTION PLACE | THING ACTION THING',
    1: 'THING PLACE ACTION THING | THING PLACE ACTION PLACE',
  }),
  THING: weighted({ 1: 'NOUN | ADJECTIVE , ADJECTIVE NOUN', 2: 'ADJECTIVE NOUN', 5: 'ADVERB ADJECTIVE NOUN' }),
  ACTION: weighted({ 30: 'VERB', 40: 'VERB ADVERB', 1: 'AUXILIARY VERB | AUXILIARY VERB ADVERB' }),
  PLACE: ['PREPOSITION the THING'],
  NOUN: weighted({
    40: 'packages | requests | accounts | deposits',
    20: 'foxes | ideas | theodolites | pinto beans | instructions',
    10: 'dependencies | excuses | platelets | asymptotes',
    5: 'courts | dolphins',
    1: `multipliers | sauternes | warthogs | frets | dinos | attainments | somas | Tiresias | patterns | forges |
      braids | hockey players | frays | warhorses | dugouts | notornis | epitaphs | pearls | tithes | waters | orbits |
      gifts | sheaves | depths | sentiments | decoys | realms | pains | grouches | escapades`,
  }),
  VERB: weighted({
    20: 'sleep | wake | are | cajole | haggle',
    10: 'nag | use | boost',
    5: 'affix | detect | integrate',
    1: `maintain | nod | was | lose | sublate | solve | thrash | promise | engage | hinder | print | x-ray | breach |
      eat | grow | impress | mold | poach | serve | run | dazzle | snooze | doze | unwind | kindle | play | hang |
      believe | doubt`,
  }),
  ADJECTIVE: weighted({
    50: 'regular',
    40: 'final | ironic',
    30: 'even',
    20: 'special | pending | unusual | express | bold',
    10: 'silent',
    1: `furious | sly | careful | blithe | quick | fluffy | slow | quiet | ruthless | thin | close | dogged | daring |
      brave | stealthy | permanent | enticing | idle | busy`,
  }),
  ADVERB: weighted({
    50: 'slyly | carefully | furiously',
    40: 'blithely',
    30: 'quickly',
    20: 'fluffily',
    1: `sometimes | always | never | slowly | quietly | ruthlessly | thinly | closely | doggedly | daringly | bravely |
      stealthily | permanently | enticingly | idly | busily | regularly | finally | ironically | evenly | boldly |
      silently`,
  }),
  PREPOSITION: weighted({
    50: 'about | above | according to | across | after',
    40: 'against | along',
    30: 'alongside of | among',
    20: 'around',
    10: 'at',
    1: `atop | before | behind | beneath | beside | besides | between | beyond | by | despite | during | except | for |
      from | in place of | inside | instead of | into | near | of | on | outside | over | past | since | through |
      throughout | to | toward | under | until | up | upon | without | with | within`,
  }),
  AUXILIARY: weighted({
    1: `do | may | might | shall | will | would | can | could | should | ought to | must | will have to |
      shall have to | could have to | should have to | must have to | need to | try to`,
  }),
};
const terminators = weighted({ 50: '.', 1: '; | : | ? | ! | --' });

function expand(symbol: string, random: Random): string {
  const choices = grammar[symbol];
  if (!choices) return symbol;
  const words = random.pick(choices).split(' ');
  return words.map((word) => expand(word, random)).join(' ');
}

/** Returns a function that draws comments, each a random piece of one long text, as the specification has it. */
export function commentSource(random: Random, poolLength: number): (shortest: number, longest: number) => string {
  const bytes = Buffer.alloc(poolLength);
  for (let offset = 0; offset < poolLength; ) {
    const sentence = expand('SENTENCE', random).replaceAll(' ,', ',');
    offset += bytes.write(`${sentence}${random.pick(terminators)} `, offset, 'latin1');
  }
  const pool = bytes.toString('latin1');
  return (shortest, longest) => {
    const start = random.integer(0, poolLength - longest);
    return pool.slice(start, start + random.integer(shortest, longest));
  };
}
