# Names and types, and how to read the grammar.
#
# - A "literal" is a keyword or a sign. A %class is a set of tokens: see token.ts, keywords.ts and lexer.ts.
# - Actions run once, after the parse, on the one derivation that won. So they may throw, and may change what their
#   children built. An action takes the values of its symbols and the span of its text.
# - With no action, a rule of one symbol has that symbol's value. A part that is left out is undefined.

@{%
import { append, fourth, list, name, second, text, third, typeName } from './actions.ts';
import type { Operator } from './resolve.ts';
%}

name -> %name {% ([token]) => name(token) %}

# After AS or a dot, even a reserved word is a name.
label -> %word {% ([token]) => name(token) %}

names -> name {% list %} | names "," name {% append %}

nameList -> "(" names ",":? ")" {% second %}

identifier ->
    %name {% ([token], span) => ({ kind: 'identifier', span, components: [name(token)] }) %}
  | qualified

# Any %name is a %qualifier. The class lets the parser leave these rules out where no dot follows.
qualified ->
    %qualifier "." label {% ([first, , last], span) => ({ kind: 'identifier', span, components: [name(first), last] }) %}
  | qualified "." label
    {% ([{ components }, , last], span) => ({ kind: 'identifier', span, components: append([components, last]) }) %}

identifiers -> identifier {% list %} | identifiers "," identifier {% append %}

typeName ->
    typeWord modifiers:? {% ([word, modifiers], span) => typeName(word, span, modifiers) %}
  | zonedType
  | typeName "[" "]" {% ([element], span) => typeName(`${element.name}[]`, span, element.modifiers) %}

typeWord ->
    %name {% ([token]) => token.value.toLowerCase() %}
  | "double" "precision" {% () => 'double' %}
  | ("character" | "char") "varying" {% () => 'varchar' %}
  | "binary" "varying" {% () => 'varbinary' %}

zonedType -> ("timestamp" | "time") modifiers:? ("with" | "without") "time" "zone"
  {% ([base, modifiers, zone], span) => typeName(base.text + (zone.text === 'with' ? 'tz' : ''), span, modifiers) %}

modifiers -> "(" integers ")" {% second %}

integers -> integer {% list %} | integers "," integer {% append %}

integer -> %integer {% ([token]) => Number(token.value) %}
