# An expression is parsed as a flat run of operands and operators, which `resolve` nests by precedence. A rule for each
# level of precedence would cost the parser a dozen more states for every operand.

@{%
import { call, cast, intervalUnit, literal, parenthesized, star, stringOf } from './actions.ts';
import * as operators from './operators.ts';
import { resolve } from './resolve.ts';
%}

expression -> primary | primary steps {% resolve %} | prefixes primary steps:? {% resolve %}

expressions -> expression {% list %} | expressions "," expression {% append %}

steps -> step {% list %} | steps step {% append %}

step -> infix primary | infix prefixes primary | postfix

prefixes -> prefix {% list %} | prefixes prefix {% append %}

prefix -> sign | "not" {% operators.unary %} | "@" {% (_, span) => operators.absolute(span) %}

sign -> %sign {% operators.unary %}

infix ->
    %operator {% operators.binary %}
  | ("and" | "or") {% operators.logical %}
  | "is" "not":? "distinct" "from" {% ([, not], span) => operators.distinct(!!not, span) %}
  | "not":? "between" ("symmetric" | "asymmetric"):? arithmetic "and"
    {% ([not, , order, low], span) => operators.between(!!not, order?.text === 'symmetric', low, span) %}
  | "not":? likeOperator {% ([not, operator], span) => operators.like(operator, !!not, span) %}
  | ("~~" | "~~*" | "!~~" | "!~~*") {% operators.likeSign %}
  | "escape" {% (_, span) => operators.likeEscape(span) %}
  | "at" "time" "zone" {% (_, span) => operators.atTimeZone(span) %}

likeOperator -> ("like" | "ilike" | "glob") {% text %} | "similar" "to" {% () => 'similar to' %}

postfix ->
    castSuffix
  | "is" "not":? ("null" | "true" | "false" | "unknown")
    {% ([, not, test], span) => operators.is(test.text, !!not, span) %}
  | "!" {% (_, span) => operators.factorial(span) %}
  | "isnull" {% (_, span) => operators.is('null', false, span) %}
  | ("notnull" | "not" "null") {% (_, span) => operators.is('null', true, span) %}
  | "not":? "in" candidates {% ([not, , candidates], span) => operators.within(!!not, candidates, span) %}
  | %comparison ("any" | "some" | "all") candidates
    {% ([operator, word, candidates], span) => operators.quantified(operator.text, word.text, candidates, span) %}
  | "collate" identifier {% ([, collation], span) => operators.collate(collation, span) %}
  | "[" expression "]" {% ([, index], span) => operators.subscript('array_extract', [index], span) %}
  | "[" expression:? ":" expression:? "]"
    {% ([, from, , to], span) =>
      operators.subscript('array_slice', [from ?? literal('integer', '1', span), to ?? operators.lastIndex(span)], span) %}

castSuffix -> "::" typeName {% ([, type], span) => operators.castTo(type, span) %}

candidates ->
    subquery {% list %}
  | %constants {% ([token]) => token.items %}
  | "(" expressions ",":? ")" {% second %}
  | "[" expressions ",":? "]" {% second %}

# An expression with no operator that is a word, for places where AND, IN or NOT NULL follows it.
arithmetic -> signs:? primary arithmeticSteps:? {% resolve %}

arithmeticSteps -> arithmeticStep {% list %} | arithmeticSteps arithmeticStep {% append %}

arithmeticStep -> (%operator {% operators.binary %}) signs:? primary | castSuffix

signs -> sign {% list %} | signs sign {% append %}

primary ->
    identifier
  | constant
  | call
  | chainedCall
  | specialCall
  | subquery
  | row
  | "null" {% (_, span) => literal('null', 'null', span) %}
  | ("true" | "false") {% ([token], span) => literal('boolean', token.text, span) %}
  | "default" {% (_, span) => ({ kind: 'default', span }) %}
  | "(" expression ")" {% parenthesized %}
  | "exists" enclosedQuery {% ([, query], span) => ({ kind: 'exists', span, query }) %}
  | "case" expression:? branches ("else" expression {% second %}):? "end"
    {% ([, operand, branches, otherwise], span) => ({ kind: 'case', span, operand, branches, otherwise }) %}
  | ("cast" | "try_cast") "(" expression "as" typeName ")"
    {% ([word, , operand, , type], span) => cast(operand, type, span, word.text === 'try_cast') %}
  | %name %string {% ([type, value], span) => cast(stringOf(value), typeName(type.value.toLowerCase(), type), span) %}
  | "double" "precision" %string {% ([word, , value], span) => cast(stringOf(value), typeName('double', word), span) %}
  | ("decimal" | "numeric" | "timestamp") modifiers %string
    {% ([word, modifiers, value], span) => cast(stringOf(value), typeName(word.text, word, modifiers), span) %}
  | zonedType %string {% ([type, value], span) => cast(stringOf(value), type, span) %}
  | "interval" (constant | "(" expression ")" {% second %}) unit ("(" integer ")"):? ("to" unit {% second %}):?
    {% ([, value, unit, , to], span) => ({ kind: 'interval', span, value, unit, to }) %}

constant ->
    %literal {% ([token], span) => literal(token.category.literal, token.value, span) %}
  | %parameter {% ([token], span) => ({ kind: 'parameter', span, index: Number(token.value) }) %}

unit ->
  ( "year" | "years" | "quarter" | "quarters" | "month" | "months" | "week" | "weeks" | "day" | "days"
  | "hour" | "hours" | "minute" | "minutes" | "second" | "seconds" | "millisecond" | "milliseconds"
  | "microsecond" | "microseconds" | "decade" | "decades" | "century" | "centuries" | "millennium" | "millennia"
  ) {% ([token]) => intervalUnit(token.text) %}

subquery -> "(" openQuery ")" {% ([, query], span) => ({ kind: 'subquery', span, query }) %}

row ->
    "(" expression "," (expressions ",":? {% ([items]) => items %}):? ")"
    {% ([, first, , rest = []], span) => ({ kind: 'row', span, items: [first, ...rest] }) %}
  | "row" "(" expressions:? ")" {% ([, , items = []], span) => ({ kind: 'row', span, items }) %}

branches -> branch {% list %} | branches branch {% append %}

branch -> "when" expression "then" expression
  {% ([, condition, , result], span) => ({ kind: 'when', span, condition, result }) %}

star -> (identifier "."):? "*" starExclude:? starReplace:? starRename:?
  {% ([table, , exclude = [], replace = [], rename = []], span) =>
    ({ kind: 'star', span, qualifier: table?.[0].components ?? [], exclude, replace, rename }) %}

starExclude -> "exclude" identifier {% ([, column]) => [column] %} | ("exclude" | "except") "(" identifiers ",":? ")" {% third %}

starReplace -> "replace" "(" aliasedItems ",":? ")" {% third %}

starRename -> "rename" "(" aliasedItems ",":? ")" {% third %}

aliasedItems -> aliasedItem {% list %} | aliasedItems "," aliasedItem {% append %}

aliasedItem -> expression "as" (label | %string {% ([token]) => name(token) %})
  {% ([expression, , alias], span) => ({ kind: 'selectItem', span, expression, alias }) %}
