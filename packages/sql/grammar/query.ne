# Parentheses around a whole query could belong to the query, to an expression or to a table reference. To leave one
# reading, those two take only an `openQuery`, which is any query other than a lone parenthesized one.

@{%
import * as queries from './query-actions.ts';
%}

query -> openQuery | enclosedQuery

enclosedQuery -> "(" query ")" {% parenthesized %}

openQuery ->
    with:? (simpleQuery | setOperation) queryTail:? {% queries.query %}
  | with enclosedQuery queryTail:? {% queries.query %}
  | enclosedQuery queryTail {% ([body, tail], span) => queries.query([undefined, body, tail], span) %}

with -> "with" "recursive":? commonTables
  {% ([, recursive, tables], span) => ({ kind: 'with', span, recursive: !!recursive, tables }) %}

commonTables -> commonTable {% list %} | commonTables "," commonTable {% append %}

commonTable -> name nameList:? "as" ("not":? "materialized" {% ([not]) => !not %}):? enclosedQuery
  {% ([name, columns = [], , materialized, query], span) =>
    ({ kind: 'commonTable', span, name, columns, materialized, query }) %}

queryTail ->
    orderBy ",":? limits:? {% ([orderBy, , limits]) => ({ orderBy, ...limits }) %}
  | limits

limits ->
    limit offset:? {% ([limit, offset]) => ({ limit, offset }) %}
  | offset limit:? {% ([offset, limit]) => ({ limit, offset }) %}

limit ->
    "limit" expression {% second %}
  | "limit" "all" {% ([, all]) => literal('null', 'null', all) %}
  | "fetch" ("first" | "next") primary:? ("row" | "rows") "only"
    {% ([, , count], span) => count ?? literal('integer', '1', span) %}

offset -> "offset" expression ("row" | "rows"):? {% second %}

setOperation -> setInput setSteps {% queries.setOperation %}

setSteps -> setStep {% list %} | setSteps setStep {% append %}

setStep -> ("union" | "intersect" | "except") ("all" | "distinct"):? byName:? setInput
  {% ([operator, word, byName, input]) => ({ operator: operator.text, all: word?.text === 'all', byName: !!byName, input }) %}

byName -> "by" "name"

setInput -> simpleQuery | enclosedQuery

simpleQuery ->
    selectClause from:? selectTail {% ([head, from, tail], span) => queries.select(span, head, from, tail) %}
  | from selectClause:? selectTail {% ([from, head, tail], span) => queries.select(span, head, from, tail) %}
  | "table" tableName {% ([, name], span) => queries.select(span, undefined, [{ kind: 'table', span: name.span, name }]) %}
  | values

values -> "values" valueRows ",":? {% ([, rows], span) => ({ kind: 'values', span, rows }) %}

valueRows -> %rows {% ([token]) => token.items %} | valueRow {% list %} | valueRows "," valueRow {% append %}

valueRow -> "(" expressions ",":? ")" {% ([, items], span) => ({ kind: 'row', span, items }) %}

selectClause -> "select" quantifier:? selectItems ",":? {% ([, distinctOn, items]) => ({ distinctOn, items }) %}

quantifier -> "all" {% () => undefined %} | "distinct" {% () => [] %} | "distinct" "on" "(" expressions ")" {% fourth %}

selectItems -> selectItem {% list %} | selectItems "," selectItem {% append %}

selectItem ->
    aliasedItem
  | expression %alias:?
    {% ([expression, alias], span) => ({ kind: 'selectItem', span, expression, alias: alias && name(alias) }) %}
  | %name ":" expression {% ([alias, , expression], span) => ({ kind: 'selectItem', span, expression, alias: name(alias) }) %}
  | star {% ([expression], span) => ({ kind: 'selectItem', span, expression }) %}

selectTail -> where:? groupBy:? having:? windowClause:? qualify:? ("using" "sample" sample {% third %}):?
  {% ([where, groupBy, having, windows, qualify, sample]) => ({ where, groupBy, having, windows, qualify, sample }) %}

where -> "where" expression {% second %}

having -> "having" expression {% second %}

qualify -> "qualify" expression {% second %}

groupBy -> "group" "by" groupingElements ",":? {% third %} | "group" "by" all {% ([, , all]) => [all] %}

groupingElements -> groupingElement {% list %} | groupingElements "," groupingElement {% append %}

groupingElement ->
    expression
  | "(" ")" {% (_, span) => ({ kind: 'row', span, items: [] }) %}
  | ("rollup" | "cube") "(" groupingElements ",":? ")"
    {% ([type, , items], span) => ({ kind: 'grouping', span, type: type.text, items }) %}
  | "grouping" "sets" "(" groupingElements ",":? ")"
    {% ([, , , items], span) => ({ kind: 'grouping', span, type: 'grouping sets', items }) %}

windowClause -> "window" namedWindows {% second %}

namedWindows -> namedWindow {% list %} | namedWindows "," namedWindow {% append %}

namedWindow -> name "as" window {% ([name, , window], span) => ({ kind: 'namedWindow', span, name, window }) %}
