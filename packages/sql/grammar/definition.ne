# Statements that change the schema.

definition ->
    create temporary:? "table" ifNotExists:? identifier tableContent
    {% ([replace, temporary, , ignore, name, { elements = [], columnNames = [], query }], span) => ({
      kind: 'createTable',
      span,
      ifExists: statements.ifExists(replace, ignore),
      temporary: !!temporary,
      name,
      columns: elements.filter((element: Node) => element.kind === 'columnDefinition'),
      constraints: elements.filter((element: Node) => element.kind !== 'columnDefinition'),
      columnNames,
      query,
    }) %}
  | create temporary:? "view" ifNotExists:? identifier nameList:? "as" query
    {% ([replace, temporary, , ignore, name, columnNames = [], , query], span) =>
      ({ kind: 'createView', span, ifExists: statements.ifExists(replace, ignore), temporary: !!temporary, name, columnNames, query }) %}
  | create "unique":? "index" ifNotExists:? name "on" identifier ("using" name):? "(" orderItems ")"
    {% ([replace, unique, , ignore, name, , table, , , keys], span) =>
      ({ kind: 'createIndex', span, ifExists: statements.ifExists(replace, ignore), unique: !!unique, name, table, keys }) %}
  | create "schema" ifNotExists:? name
    {% ([replace, , ignore, name], span) => ({ kind: 'createSchema', span, ifExists: statements.ifExists(replace, ignore), name }) %}
  | create "label" ifNotExists:? name ("from" "label" name {% third %}):?
    {% ([replace, , ignore, name, parent], span) =>
      ({ kind: 'createLabel', span, ifExists: statements.ifExists(replace, ignore), name, parent }) %}
  | "drop" ("table" | "view" | "index" | "schema" | "label") ifExists:? identifiers cascade:?
    {% ([, object, ifExists, names, cascade = false], span) =>
      ({ kind: 'drop', span, object: object.text, ifExists: !!ifExists, names, cascade }) %}
  | "alter" ("table" | "view") ifExists:? identifier alterAction
    {% ([, object, ifExists, name, action], span) =>
      ({ kind: 'alter', span, object: object.text, ifExists: !!ifExists, name, action }) %}

create -> "create" ("or" "replace"):? {% ([, replace]) => !!replace %}

temporary -> "temp" | "temporary"

ifExists -> "if" "exists"

ifNotExists -> "if" "not" "exists" {% (_, span) => ({ ...span }) %}

cascade -> ("cascade" | "restrict") {% ([word]) => word.text === 'cascade' %}

tableContent ->
    "(" tableElements ",":? ")" {% ([, elements]) => ({ elements }) %}
  | nameList:? "as" query {% ([columnNames, , query]) => ({ columnNames, query }) %}

tableElements -> tableElement {% list %} | tableElements "," tableElement {% append %}

tableElement -> columnDefinition | tableConstraint

columnDefinition -> name typeName columnConstraints:?
  {% ([name, type, constraints = []], span) => ({ kind: 'columnDefinition', span, name, type, constraints }) %}

columnConstraints -> columnConstraint {% list %} | columnConstraints columnConstraint {% append %}

columnConstraint -> constraintName:? columnRule {% ([name, rule], span) => ({ ...rule, span, name }) %}

tableConstraint -> constraintName:? tableRule {% ([name, rule], span) => ({ ...rule, span, name }) %}

constraintName -> "constraint" name {% second %}

columnRule ->
    "not":? "null" {% ([not], span) => ({ kind: 'nullConstraint', span, nullable: !not }) %}
  | key {% ([type], span) => ({ kind: 'keyConstraint', span, type, columns: [] }) %}
  | check
  | references
  | "default" arithmetic {% ([, expression], span) => ({ kind: 'expressionConstraint', span, type: 'default', expression }) %}
  | ("generated" "always"):? "as" "(" expression ")" ("virtual" | "stored"):?
    {% ([, , , expression], span) => ({ kind: 'expressionConstraint', span, type: 'generated', expression }) %}
  | "generated" ("always" {% () => true %} | "by" "default" {% () => false %}) "as" "identity" ("(" identityOptions ")" {% second %}):?
    {% ([, always, , , options], span) => ({ kind: 'identity', span, always, start: options?.start, increment: options?.increment }) %}

identityOptions -> identityOption | identityOptions ",":? identityOption {% ([earlier, , option]) => ({ ...earlier, ...option }) %}

identityOption ->
    "start" "with":? signedInteger {% ([, , start]) => ({ start }) %}
  | "increment" "by":? signedInteger {% ([, , increment]) => ({ increment }) %}

signedInteger -> ("+" | "-"):? %integer {% ([sign, digits]) => (sign?.text === '-' ? '-' : '') + digits.value %}

tableRule ->
    (key | "cluster" {% text %}) nameList {% ([type, columns], span) => ({ kind: 'keyConstraint', span, type, columns }) %}
  | check
  | "foreign" "key" nameList references {% ([, , columns, key]) => ({ ...key, columns }) %}

key -> "primary" "key" {% () => 'primary key' %} | "unique" {% text %}

check -> "check" "(" expression ")"
  {% ([, , expression], span) => ({ kind: 'expressionConstraint', span, type: 'check', expression }) %}

references -> "references" identifier nameList:?
  {% ([, table, referenced = []], span) => ({ kind: 'foreignKey', span, columns: [], table, referenced }) %}

alterAction ->
    "add" "column":? ifNotExists:? columnDefinition
    {% ([, , ifNotExists, column], span) => ({ kind: 'addColumn', span, ifNotExists: !!ifNotExists, column }) %}
  | "add" tableConstraint {% ([, constraint], span) => ({ kind: 'addConstraint', span, constraint }) %}
  | "drop" "column":? ifExists:? name cascade:?
    {% ([, , ifExists, column, cascade = false], span) => ({ kind: 'dropColumn', span, ifExists: !!ifExists, column, cascade }) %}
  | "drop" "constraint" ifExists:? name {% ([, , ifExists, name], span) => ({ kind: 'dropConstraint', span, ifExists: !!ifExists, name }) %}
  | "rename" ("column":? name {% second %}):? "to" name {% ([, column, , to], span) => ({ kind: 'rename', span, column, to }) %}
  | alterColumn "set" "default" expression {% ([column, , , value], span) => ({ kind: 'setColumnDefault', span, column, value }) %}
  | alterColumn "drop" "default" {% ([column], span) => ({ kind: 'setColumnDefault', span, column }) %}
  | alterColumn ("set" | "drop") "not" "null"
    {% ([column, verb], span) => ({ kind: 'setColumnNullable', span, column, nullable: verb.text === 'drop' }) %}
  | alterColumn ("set" "data"):? "type" typeName ("using" expression {% second %}):?
    {% ([column, , , type, using], span) => ({ kind: 'setColumnType', span, column, type, using }) %}
  | "rebuild" {% (_, span) => ({ kind: 'rebuild', span }) %}

alterColumn -> "alter" "column":? name {% third %}
