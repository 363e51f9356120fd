# Statements that change rows.

@{%
import * as statements from './statement-actions.ts';
%}

write ->
    with:? "insert" ("or" ("replace" | "ignore") {% second %}):? "into" insertTarget insertOrder:? nameList:? insertSource
    onConflict:? returning:?
    {% ([common, , shorthand, , table, byName = false, columns = [], source, clause, returning = []], span) => ({
      kind: 'insert',
      span,
      with: common,
      table,
      columns,
      byName,
      source,
      onConflict: statements.onConflict(shorthand, clause),
      returning,
    }) %}
  | with:? "update" target "set" assignments from:? where:? returning:?
    {% ([common, , table, , assignments, from = [], where, returning = []], span) =>
      ({ kind: 'update', span, with: common, table, assignments, from, where, returning }) %}
  | with:? "delete" "from" target ("using" tableReferences {% second %}):? where:? returning:?
    {% ([common, , , table, using = [], where, returning = []], span) =>
      ({ kind: 'delete', span, with: common, table, using, where, returning }) %}
  | with:? "merge" "into" target "using" tableReference joinCondition mergeClauses returning:?
    {% ([common, , , table, , source, { on, using }, clauses, returning = []], span) =>
      ({ kind: 'merge', span, with: common, table, source, on, using, clauses, returning }) %}
  | "truncate" "table":? identifier {% ([, , table], span) => ({ kind: 'truncate', span, table }) %}

insertTarget -> identifier ("as" name {% second %}):? {% statements.target %}

target -> identifier ("as":? name {% second %}):? {% statements.target %}

insertOrder -> "by" ("name" | "position") {% ([, word]) => word.text === 'name' %}

insertSource -> query | "default" "values" {% () => undefined %}

onConflict ->
    "on" "conflict" nameList:? "do" "nothing"
    {% ([, , columns = []], span) => ({ kind: 'onConflict', span, columns, action: 'nothing', assignments: [] }) %}
  | "on" "conflict" nameList:? "do" "update" "set" assignments where:?
    {% ([, , columns = [], , , , assignments, where], span) =>
      ({ kind: 'onConflict', span, columns, action: 'update', assignments, where }) %}

returning -> "returning" selectItems {% second %}

assignments -> assignmentGroups ",":? {% ([groups]) => groups.flat() %}

assignmentGroups -> assignment {% list %} | assignmentGroups "," assignment {% append %}

assignment ->
    name "=" expression {% ([column, , value], span) => ({ kind: 'assignment', span, column, value }) %}
  | nameList "=" expression {% ([columns, , value], span) => statements.assignRow(columns, value, span) %}

mergeClauses -> mergeClause {% list %} | mergeClauses mergeClause {% append %}

mergeClause -> "when" mergeCase ("and" expression {% second %}):? "then" mergeAction
  {% ([, when, condition, , action], span) => ({ kind: 'mergeClause', span, when, condition, action }) %}

mergeCase ->
    "matched" {% () => 'matched' %}
  | "not" "matched" ("by" "target"):? {% () => 'not matched' %}
  | "not" "matched" "by" "source" {% () => 'not matched by source' %}

mergeAction ->
    "update" "set" assignments {% ([, , assignments], span) => ({ kind: 'mergeUpdate', span, assignments, byName: false }) %}
  | "update" insertOrder:? ("set" "*"):?
    {% ([, byName = false], span) => ({ kind: 'mergeUpdate', span, assignments: [], byName }) %}
  | "insert" nameList:? "values" valueRow
    {% ([, columns = [], , row], span) => ({ kind: 'mergeInsert', span, columns, values: row.items, byName: false }) %}
  | "insert" "default" "values" {% (_, span) => ({ kind: 'mergeInsert', span, columns: [], values: [], byName: false }) %}
  | "insert" insertOrder:? "*":? {% ([, byName = false], span) => ({ kind: 'mergeInsert', span, columns: [], byName }) %}
  | "delete" {% (_, span) => ({ kind: 'mergeDelete', span }) %}
  | "do" "nothing" {% (_, span) => ({ kind: 'mergeNothing', span }) %}
