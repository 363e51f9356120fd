import { DatabaseError } from '../../errors.ts';
import { caster } from '../../types/cast.ts';
import { parser } from '../../types/parse.ts';
import { isExactType, isNumericType, scaleOf } from '../../types/type.ts';
import type { Value } from '../../types/value.ts';
import { scalar } from '../define.ts';
import { emitCast } from '../emit/cast.ts';
import { increasing } from '../monotonicity.ts';

export const cast = scalar({
  name: 'cast',
  signatures: [],
  description: 'Converts a value to a type. Also written `value::type`.',
  example: ["CAST('42' AS INTEGER)", '42'],
  prepare: ({ parameters: [from], result }) => caster(from, result),
  emit: emitCast,
  ignoresTime: (_, to) => to.kind === 'date',
  monotonicity([{ type: from }], to) {
    if (isNumericType(from) && isNumericType(to)) {
      return increasing(isExactType(from) && isExactType(to) && scaleOf(to) >= scaleOf(from));
    }
    const isMoment = [from, to].every(({ kind }) => kind === 'date' || kind === 'timestamp');
    return isMoment ? increasing(to.kind === 'timestamp') : undefined;
  },
});

export const tryCast = scalar({
  name: 'try_cast',
  signatures: [],
  description: 'Converts a value to a type, or gives NULL where CAST would fail.',
  example: ["TRY_CAST('x' AS INTEGER)", 'NULL'],
  nulls: 'partial',
  total: true,
  emit: emitCast,
  prepare({ parameters: [from], result }) {
    if (from.kind === 'varchar') {
      const parse = parser(result);
      return (text: string) => parse(text) ?? null;
    }
    const convert = caster(from, result);
    return (value: Value) => {
      try {
        return convert(value);
      } catch (error) {
        if (error instanceof DatabaseError) return null;
        throw error;
      }
    };
  },
});
