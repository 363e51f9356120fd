/** What to say of a function that there is no record for. */
import { DatabaseError } from '../errors.ts';
import { didYouMean } from './suggest.ts';

const ON_NESTED_TYPES =
  /^((list|array|struct|map)(_.*)?|unnest|flatten|histogram|approx_top_k|split|str(ing)?_(split.*|to_array)|regexp_(extract_all|split_to_.*)|json_(keys|transform)|from_json|row_to_json)$/;

/** DuckDB has these. */
const LEFT_OUT =
  /^(hash|fill|setseed|(next|curr)val|current_setting|version|uuidv7|json_(pretty|structure)|\w+_grapheme|parse_\w+)$/;

/** The functions of other databases that are written another way here. */
const COUNTERPARTS: ReadonlyMap<string, string> = new Map([
  ['to_char', 'strftime or format'],
  ['to_date', 'strptime'],
  ['make_timestamptz', 'make_timestamp and AT TIME ZONE'],
  ['div', '//'],
  ['nvl', 'coalesce'],
  ['pg_typeof', 'typeof'],
  ['json_agg', 'json_group_array'],
  ['json_build_array', 'json_array'],
  ['json_build_object', 'json_object'],
]);

export function missingFunction(name: string, known: Iterable<string>): DatabaseError {
  const key = name.toLowerCase();
  if (ON_NESTED_TYPES.test(key)) {
    return new DatabaseError(
      'notSupported',
      `Function "${name}" needs lists, structs or maps, which are not supported`,
    );
  }
  if (LEFT_OUT.test(key)) return new DatabaseError('notSupported', `Function "${name}" is not supported`);
  const hint = COUNTERPARTS.has(key) ? `Use ${COUNTERPARTS.get(key)}.` : didYouMean(name, known);
  return new DatabaseError('undefinedFunction', `Function "${name}" does not exist`, { hint });
}
