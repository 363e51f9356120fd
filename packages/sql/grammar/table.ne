# The FROM clause.

from -> "from" tableReferences ",":? {% second %}

tableReferences -> tableReference {% list %} | tableReferences "," tableReference {% append %}

# JOIN and its condition pair up like brackets, which is what makes `a JOIN b JOIN c ON x ON y` unambiguous.
tableReference ->
    tablePrimary
  | tableReference "asof":? joinType:? "join" tableReference joinCondition
    {% ([left, asof, type = 'inner', , right, { on, using }], span) =>
      ({ kind: 'join', span, type, modifier: asof?.text, left, right, on, using }) %}
  | tableReference "natural" joinType:? "join" tablePrimary
    {% ([left, , type = 'inner', , right], span) =>
      ({ kind: 'join', span, type, modifier: 'natural', left, right, using: [] }) %}
  | tableReference "cross" "join" tablePrimary
    {% ([left, , , right], span) => ({ kind: 'join', span, type: 'cross', left, right, using: [] }) %}
  | tableReference "positional" "join" tablePrimary
    {% ([left, , , right], span) => ({ kind: 'join', span, type: 'full', modifier: 'positional', left, right, using: [] }) %}

joinType -> ("inner" | "semi" | "anti") {% text %} | ("left" | "right" | "full") "outer":? {% text %}

joinCondition -> "on" expression {% ([, on]) => ({ on, using: [] }) %} | "using" nameList {% ([, using]) => ({ using }) %}

tablePrimary ->
    tableName alias:? tableSample:? {% ([name, alias, sample], span) => ({ kind: 'table', span, name, alias, sample }) %}
  | "lateral":? subquery alias:? tableSample:?
    {% ([lateral, { query }, alias, sample], span) =>
      ({ kind: 'derivedTable', span, lateral: !!lateral, query, alias, sample }) %}
  | "lateral":? call ("with" "ordinality"):? alias:? tableSample:?
    {% ([lateral, call, ordinality, alias, sample], span) =>
      ({ kind: 'tableFunction', span, lateral: !!lateral, call, ordinality: !!ordinality, alias, sample }) %}
  | "(" tableReference ")" alias:? {% ([, table, , alias], span) => ({ ...table, span, alias: alias ?? table.alias }) %}
  | %name ":" (tableName {% ([name]) => ({ kind: 'table', name }) %} | subquery {% ([{ query }]) => ({ kind: 'derivedTable', lateral: false, query }) %})
    {% ([alias, , table], span) => ({ ...table, span, alias: { kind: 'alias', span: name(alias).span, name: name(alias), columns: [] } }) %}
  | "values" valueRows alias
    {% ([, rows, alias], span) =>
      ({ kind: 'derivedTable', span, lateral: false, query: queries.query([undefined, { kind: 'values', span, rows }], span), alias }) %}

tableName -> identifier | %string {% ([token], span) => ({ kind: 'identifier', span, components: [name(token)] }) %}

alias -> (name | "as" name {% second %} | "as" %string {% ([, token]) => name(token) %}) nameList:?
  {% ([name, columns = []], span) => ({ kind: 'alias', span, name, columns }) %}

tableSample -> "tablesample" sample {% second %}

sample ->
    sampleSize ("(" %name ("," integer {% second %}):? ")"):?
    {% ([size, options], span) => queries.sample(span, size, options?.[1], options?.[2]) %}
  | %name:? "(" sampleSize ")" ("repeatable" "(" integer ")" {% third %}):?
    {% ([method, , size, , seed], span) => queries.sample(span, size, method, seed) %}

sampleSize -> %number ("%" | "percent" | "rows"):?
