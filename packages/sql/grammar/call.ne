# Calls of functions, aggregates and window functions.

@{%
import { frameBound, orderItem } from './actions.ts';
%}

call -> callee "(" arguments:? ")" callSuffixes:?
  {% ([name, , inside, , after], span) => ({
    kind: 'call',
    span,
    name,
    args: inside?.args ?? [],
    distinct: inside?.distinct ?? false,
    orderBy: inside?.orderBy ?? [],
    withinGroup: after?.withinGroup ?? [],
    ignoreNulls: inside?.ignoreNulls ?? after?.ignoreNulls ?? false,
    filter: after?.filter,
    over: after?.over,
  }) %}

# `f(x).g(y)` is `g(f(x), y)`. After a name, the binder decides whether the name is a schema.
chainedCall -> (call | chainedCall | subquery | "(" expression ")" {% parenthesized %}) "." label "(" expressions:? ")"
  {% ([receiver, , { text, span: at }, , args = []], span) => call(text, at, [receiver, ...args], span) %}

callee -> %function {% ([token], span) => ({ kind: 'identifier', span, components: [name(token)] }) %} | qualified

arguments ->
    ("distinct" | "all"):? expressions orderBy:? nullTreatment:?
    {% ([word, args, orderBy, ignoreNulls]) => ({ args, distinct: word?.text === 'distinct', orderBy, ignoreNulls }) %}
  | "all":? star {% ([, star]) => ({ args: [star] }) %}
  | orderBy {% ([orderBy]) => ({ orderBy }) %}

nullTreatment -> ("ignore" | "respect") "nulls" {% ([word]) => word.text === 'ignore' %}

callSuffixes ->
    "within" "group" "(" orderBy ")" filterAndWindow:? {% ([, , , withinGroup, , rest]) => ({ withinGroup, ...rest }) %}
  | filterAndWindow

filterAndWindow ->
    "filter" "(" "where":? expression ")" over:? {% ([, , , filter, , rest]) => ({ filter, ...rest }) %}
  | over

over -> nullTreatment:? "over" (window | windowName) {% ([ignoreNulls, , over]) => ({ ignoreNulls, over }) %}

windowName -> name {% ([base], span) => ({ kind: 'window', span, base, partitionBy: [], orderBy: [] }) %}

window -> "(" name:? ("partition" "by" expressions {% third %}):? orderBy:? frame:? ")"
  {% ([, base, partitionBy = [], orderBy = [], frame], span) =>
    ({ kind: 'window', span, base, partitionBy, orderBy, frame }) %}

frame -> ("rows" | "range" | "groups") frameExtent frameExclusion:?
  {% ([unit, [start, end], exclude], span) => ({ kind: 'frame', span, unit: unit.text, start, end, exclude }) %}

frameExtent ->
    frameBound {% ([start], span) => [start, frameBound('current row', span)] %}
  | "between" frameBound "and" frameBound {% ([, start, , end]) => [start, end] %}

frameBound ->
    expression ("preceding" | "following") {% ([offset, side], span) => frameBound(side.text, span, offset) %}
  | "current" "row" {% (_, span) => frameBound('current row', span) %}

frameExclusion ->
    "exclude" "current" "row" {% () => 'current row' %}
  | "exclude" ("group" | "ties") {% ([, word]) => word.text %}
  | "exclude" "no" "others" {% () => undefined %}

orderBy -> "order" "by" orderItems {% third %}

orderItems -> orderItem {% list %} | orderItems "," orderItem {% append %}

orderItem -> (expression | all) ("asc" | "desc"):? ("nulls" ("first" | "last") {% second %}):? {% orderItem %}

all -> "all" {% (_, span) => star(span) %}

specialCall ->
    "extract" "(" (%word | %string) "from" expression ")"
    {% ([word, , part, , value], span) =>
      call('date_part', word, [literal('string', part.value.toLowerCase(), part), value], span) %}
  | ("substring" | "substr") "(" expression "from" expression length:? ")"
    {% ([word, , value, , from, length], span) => call('substring', word, [value, from, length], span) %}
  | ("substring" | "substr") "(" expression length ")"
    {% ([word, , value, length], span) => call('substring', word, [value, literal('integer', '1', word), length], span) %}
  | "overlay" "(" expression "placing" expression "from" expression length:? ")"
    {% ([word, , value, , part, , from, length], span) => call('overlay', word, [value, part, from, length], span) %}
  | "position" "(" arithmetic "in" arithmetic ")"
    {% ([word, , part, , value], span) => call('position', word, [value, part], span) %}
  | "trim" "(" trimSide:? expression:? "from" expression ")"
    {% ([word, , side = 'trim', characters, , value], span) => call(side, word, [value, characters], span) %}
  | "trim" "(" trimSide expressions ")" {% ([word, , side, args], span) => call(side, word, args, span) %}
  | "array":? "[" (expressions ",":?):? "]" {% ([, , items], span) => call('list_value', span, items?.[0] ?? [], span) %}

length -> "for" expression {% second %}

trimSide -> "both" {% () => 'trim' %} | "leading" {% () => 'ltrim' %} | "trailing" {% () => 'rtrim' %}
