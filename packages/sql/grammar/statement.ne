# A statement, without its semicolon.

statement -> explainable | command

explainable -> query | write | definition

command ->
    ("begin" work:? | "start" "transaction") transactionMode:?
    {% ([, mode], span) => ({ kind: 'transaction', span, action: 'begin', mode }) %}
  | ("commit" | "end") work:? {% (_, span) => ({ kind: 'transaction', span, action: 'commit' }) %}
  | ("rollback" | "abort") work:? {% (_, span) => ({ kind: 'transaction', span, action: 'rollback' }) %}
  | "set" "session":? name ("=" | "to") (expression | "on" {% ([word]) => stringOf(word) %})
    {% ([, , name, , value], span) => ({ kind: 'set', span, name, value: statements.settingValue(value) }) %}
  | "set" "session":? "time" "zone" %string
    {% ([, , word, , zone], span) => ({ kind: 'set', span, name: { ...name(word), text: 'timezone' }, value: stringOf(zone) }) %}
  | "reset" "session":? name {% ([, , name], span) => ({ kind: 'set', span, name }) %}
  | "explain" (analyze | "(" analyze ")"):? explainable
    {% ([, analyze, statement], span) => ({ kind: 'explain', span, analyze: !!analyze, statement }) %}
  | "explain" "plan" "for" explainable {% ([, , , statement], span) => ({ kind: 'explain', span, analyze: false, statement }) %}
  | ("describe" | "desc") (tableName | query) {% ([, target], span) => ({ kind: 'describe', span, target }) %}
  | "show" identifier {% ([, name], span) => statements.show(name, span) %}
  | "show" "tables" "from" identifier {% ([, , , name], span) => ({ kind: 'show', span, subject: 'tables', name }) %}
  | "show" "all" "tables":? {% (_, span) => ({ kind: 'show', span, subject: 'all tables' }) %}
  | "vacuum" analyze:? identifier:? {% ([, analyze, table], span) => ({ kind: 'vacuum', span, analyze: !!analyze, table }) %}
  | "checkpoint" {% (_, span) => ({ kind: 'vacuum', span, analyze: false }) %}
  | analyze "table":? identifier:? {% ([, , table], span) => ({ kind: 'analyze', span, table }) %}
  | "check" "database" {% (_, span) => ({ kind: 'checkDatabase', span }) %}

transactionMode -> "read" "only" {% () => 'read only' %} | "read" "write" {% () => undefined %} | "immediate" {% text %}

work -> "transaction" | "work"

analyze -> "analyze" | "analyse"
