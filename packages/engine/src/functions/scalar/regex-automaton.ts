/**
 * Matches in time proportional to the text, as RE2 does, by following every way through the pattern at once (Pike's
 * machine). It is far slower than the platform on most patterns, so it takes only those on which backtracking could
 * take exponential time. The platform still tests each character and each boundary.
 */
import { DatabaseError } from '../../errors.ts';

/** A match: where it starts, then its text and that of each group. */
export interface Found {
  readonly index: number;
  readonly groups: readonly (string | undefined)[];
}

/** Finds the first match at or after an offset. */
export type Matcher = (text: string, from: number) => Found | undefined;

/** Jumps count from the instruction itself, so that a piece of a program can be copied. A fork prefers the first. */
type Instruction =
  | { readonly kind: 'character' | 'boundary'; readonly test: RegExp }
  | { readonly kind: 'fork'; readonly jumps: readonly number[] }
  | { readonly kind: 'save'; readonly slot: number };

type Program = readonly Instruction[];

const MAX_INSTRUCTIONS = 100_000;

const fork = (...jumps: number[]): Instruction => ({ kind: 'fork', jumps });

/** The least and most times that a token repeats what is before it, if it does. */
function repetitionOf(token = ''): readonly [least: number, most: number] | undefined {
  if (token === '?') return [0, 1];
  if (token === '*' || token === '+') return [Number(token === '+'), Number.POSITIVE_INFINITY];
  const [, least, most = least] = /^\{(\d+)(?:,(\d*))?\}$/.exec(token) ?? [];
  return least ? [Number(least), most ? Number(most) : Number.POSITIVE_INFINITY] : undefined;
}

/** Whether a group with a choice in it is repeated more than a few times. Each token is an atom or an operator. */
export function mayExplode(tokens: readonly string[]): boolean {
  const hasChoice = [false];
  return tokens.some((token, index) => {
    if (token.startsWith('(')) hasChoice.push(false);
    const closesChoice = token === ')' && hasChoice.pop();
    const [least, most] = repetitionOf(token) ?? [];
    if (closesChoice || token === '|' || least !== most) hasChoice[hasChoice.length - 1] = true;
    return closesChoice && (repetitionOf(tokens[index + 1])?.[1] ?? 1) > 3;
  });
}

function repeated(body: Program, least: number, most: number, isLazy: boolean): Program {
  const isBounded = Number.isFinite(most);
  if ((body.length + 1) * (isBounded ? most : least) > MAX_INSTRUCTIONS) {
    throw new DatabaseError('tooComplex', 'The regular expression repeats too much');
  }
  const choice = (again: number, leave: number): Instruction => (isLazy ? fork(leave, again) : fork(again, leave));
  const copies = (count: number): Program => Array.from({ length: count }, () => body).flat();
  if (isBounded) {
    const optional = Array.from({ length: most - least }, (_, taken) => [
      choice(1, (most - least - taken) * (body.length + 1)),
      ...body,
    ]);
    return [...copies(least), ...optional.flat()];
  }
  const loop = [...copies(Math.max(least, 1)), choice(-body.length, 1)];
  return least > 0 ? loop : [choice(1, loop.length + 1), ...loop];
}

/** The tokens are those of a valid pattern. Group `n` is saved in the slots `2n` and `2n + 1`. */
function compile(tokens: readonly string[], flags: string): { program: Program; groupCount: number } {
  let position = 0;
  let groupCount = 0;

  function group(captures: boolean): Program {
    const slot = captures ? 2 * groupCount++ : undefined;
    const body = alternatives();
    return slot === undefined ? body : [{ kind: 'save', slot }, ...body, { kind: 'save', slot: slot + 1 }];
  }

  function term(): Program {
    const token = tokens[position++];
    const kind = /^(\^|\$|\\[bB])/.test(token) ? 'boundary' : 'character';
    const atom: Program = token.startsWith('(')
      ? group(token !== '(?:')
      : [{ kind, test: new RegExp(token, `${flags}y`) }];
    const repetition = repetitionOf(tokens[position]);
    if (!repetition) return atom;
    const isLazy = tokens[++position] === '?';
    if (isLazy) position++;
    return repeated(atom, ...repetition, isLazy);
  }

  function sequence(): Program {
    const terms: Program[] = [];
    while (position < tokens.length && tokens[position] !== '|' && tokens[position] !== ')') terms.push(term());
    return terms.flat();
  }

  /** Takes the closing parenthesis too. */
  function alternatives(): Program {
    const choices = [sequence()];
    while (tokens[position++] === '|') choices.push(sequence());
    let remaining = choices.reduce((length, choice) => length + choice.length + 2, -2);
    return choices.flatMap((choice) => {
      remaining -= choice.length + 2;
      return remaining < 0 ? choice : [fork(1, choice.length + 2), ...choice, fork(remaining + 1)];
    });
  }

  const program = group(true);
  return { program, groupCount };
}

/** One way through the pattern: the instruction that it has reached, and the offsets that it has saved. */
type Thread = readonly [next: number, saved: readonly number[]];

export function automaton(tokens: readonly string[], flags: string): Matcher {
  const { program, groupCount } = compile(tokens, flags);
  return (text, from) => {
    /** The offset at which each instruction last ran. A later thread that reaches it there could do no better. */
    const lastRun = new Int32Array(program.length).fill(-1);
    let best: readonly number[] | undefined;
    let threads: Thread[] = [];
    for (let offset = from; offset <= text.length && (!best || threads.length > 0); ) {
      if (!best) threads.push([0, []]);
      const pending = threads.reverse();
      threads = [];
      for (let thread = pending.pop(); thread; thread = pending.pop()) {
        const [next, saved] = thread;
        if (next === program.length) {
          // The threads that are still pending are less preferred.
          best = saved;
          break;
        }
        if (lastRun[next] === offset) continue;
        lastRun[next] = offset;
        const instruction = program[next];
        if (instruction.kind === 'fork') {
          for (const jump of instruction.jumps.toReversed()) pending.push([next + jump, saved]);
        } else if (instruction.kind === 'save') {
          const changed = saved.slice();
          changed[instruction.slot] = offset;
          pending.push([next + 1, changed]);
        } else {
          instruction.test.lastIndex = offset;
          if (instruction.test.test(text))
            (instruction.kind === 'character' ? threads : pending).push([next + 1, saved]);
        }
      }
      offset = nextOffset(text, offset);
    }
    const saved = best;
    if (!saved) return undefined;
    const groups = Array.from({ length: groupCount }, (_, group) =>
      saved[2 * group] === undefined ? undefined : text.slice(saved[2 * group], saved[2 * group + 1]),
    );
    return { index: saved[0], groups };
  };
}

/** The offset after the character at `offset`. */
export function nextOffset(text: string, offset: number): number {
  return offset + ((text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1);
}
