import type { Identifier, Name, Spanned, TypeName } from './common.ts';
import type { Expression, OrderItem, SelectItem } from './expression.ts';
import type { Query, Table, TableReference, With } from './query.ts';

export type Statement = Query | Write | Definition | Command;

export type Write = Insert | Update | Delete | Merge | Truncate;

export type Definition = CreateTable | CreateView | CreateIndex | CreateSchema | CreateLabel | Drop | Alter;

export type Command = Transaction | SetOption | Explain | Describe | Show | Vacuum | Analyze | CheckDatabase;

/** `INSERT OR IGNORE` is `ON CONFLICT DO NOTHING`, and `INSERT OR REPLACE` has the conflict action `replace`. */
export interface Insert extends Spanned {
  readonly kind: 'insert';
  readonly with?: With;
  readonly table: Table;
  readonly columns: readonly Name[];
  readonly byName: boolean;
  /** Absent for DEFAULT VALUES. */
  readonly source?: Query;
  readonly onConflict?: OnConflict;
  readonly returning: readonly SelectItem[];
}

export interface OnConflict extends Spanned {
  readonly kind: 'onConflict';
  readonly columns: readonly Name[];
  readonly action: 'nothing' | 'update' | 'replace';
  readonly assignments: readonly Assignment[];
  readonly where?: Expression;
}

/** `SET (a, b) = (1, 2)` is two assignments. */
export interface Assignment extends Spanned {
  readonly kind: 'assignment';
  readonly column: Name;
  readonly value: Expression;
}

export interface Update extends Spanned {
  readonly kind: 'update';
  readonly with?: With;
  readonly table: Table;
  readonly assignments: readonly Assignment[];
  readonly from: readonly TableReference[];
  readonly where?: Expression;
  readonly returning: readonly SelectItem[];
}

export interface Delete extends Spanned {
  readonly kind: 'delete';
  readonly with?: With;
  readonly table: Table;
  readonly using: readonly TableReference[];
  readonly where?: Expression;
  readonly returning: readonly SelectItem[];
}

/** It has either `on` or `using`, as a join does. */
export interface Merge extends Spanned {
  readonly kind: 'merge';
  readonly with?: With;
  readonly table: Table;
  readonly source: TableReference;
  readonly on?: Expression;
  readonly using: readonly Name[];
  readonly clauses: readonly MergeClause[];
  readonly returning: readonly SelectItem[];
}

export interface MergeClause extends Spanned {
  readonly kind: 'mergeClause';
  readonly when: 'matched' | 'not matched' | 'not matched by source';
  readonly condition?: Expression;
  readonly action: MergeUpdate | MergeInsert | MergeDelete | MergeNothing;
}

/** With no assignments (`UPDATE`, `UPDATE SET *`, `UPDATE BY NAME`), every column comes from the source. */
export interface MergeUpdate extends Spanned {
  readonly kind: 'mergeUpdate';
  readonly assignments: readonly Assignment[];
  readonly byName: boolean;
}

/** With no `values` (`INSERT`, `INSERT *`, `INSERT BY NAME`), they are the source's. DEFAULT VALUES has an empty list. */
export interface MergeInsert extends Spanned {
  readonly kind: 'mergeInsert';
  readonly columns: readonly Name[];
  readonly values?: readonly Expression[];
  readonly byName: boolean;
}

export interface MergeDelete extends Spanned {
  readonly kind: 'mergeDelete';
}

export interface MergeNothing extends Spanned {
  readonly kind: 'mergeNothing';
}

export interface Truncate extends Spanned {
  readonly kind: 'truncate';
  readonly table: Identifier;
}

/** What to do if the name is taken: nothing written, `IF NOT EXISTS`, or `OR REPLACE`. */
export type IfExists = 'error' | 'ignore' | 'replace';

/** It has either `columns` or a `query`. `columnNames` renames the query's columns. */
export interface CreateTable extends Spanned {
  readonly kind: 'createTable';
  readonly ifExists: IfExists;
  readonly temporary: boolean;
  readonly name: Identifier;
  readonly columns: readonly ColumnDefinition[];
  readonly constraints: readonly Constraint[];
  readonly columnNames: readonly Name[];
  readonly query?: Query;
}

export interface ColumnDefinition extends Spanned {
  readonly kind: 'columnDefinition';
  readonly name: Name;
  readonly type: TypeName;
  readonly constraints: readonly Constraint[];
}

/** On a column, a constraint's `columns` is empty. */
export type Constraint = KeyConstraint | NullConstraint | ExpressionConstraint | Identity | ForeignKey;

/** `CLUSTER (a, b)` stores the columns together. */
export interface KeyConstraint extends Spanned {
  readonly kind: 'keyConstraint';
  readonly name?: Name;
  readonly type: 'primary key' | 'unique' | 'cluster';
  readonly columns: readonly Name[];
}

export interface NullConstraint extends Spanned {
  readonly kind: 'nullConstraint';
  readonly name?: Name;
  readonly nullable: boolean;
}

/** `CHECK (e)`, `DEFAULT e` or `GENERATED ALWAYS AS (e)`. */
export interface ExpressionConstraint extends Spanned {
  readonly kind: 'expressionConstraint';
  readonly name?: Name;
  readonly type: 'check' | 'default' | 'generated';
  readonly expression: Expression;
}

/** `GENERATED { ALWAYS | BY DEFAULT } AS IDENTITY (START WITH s INCREMENT BY i)`, each a signed run of digits. */
export interface Identity extends Spanned {
  readonly kind: 'identity';
  readonly name?: Name;
  readonly always: boolean;
  readonly start?: string;
  readonly increment?: string;
}

export interface ForeignKey extends Spanned {
  readonly kind: 'foreignKey';
  readonly name?: Name;
  readonly columns: readonly Name[];
  readonly table: Identifier;
  readonly referenced: readonly Name[];
}

export interface CreateView extends Spanned {
  readonly kind: 'createView';
  readonly ifExists: IfExists;
  readonly temporary: boolean;
  readonly name: Identifier;
  readonly columnNames: readonly Name[];
  readonly query: Query;
}

export interface CreateIndex extends Spanned {
  readonly kind: 'createIndex';
  readonly ifExists: IfExists;
  readonly unique: boolean;
  readonly name: Name;
  readonly table: Identifier;
  readonly keys: readonly OrderItem[];
}

export interface CreateSchema extends Spanned {
  readonly kind: 'createSchema';
  readonly ifExists: IfExists;
  readonly name: Name;
}

export interface CreateLabel extends Spanned {
  readonly kind: 'createLabel';
  readonly ifExists: IfExists;
  readonly name: Name;
  readonly parent?: Name;
}

export type ObjectType = 'table' | 'view' | 'index' | 'schema' | 'label';

export interface Drop extends Spanned {
  readonly kind: 'drop';
  readonly object: ObjectType;
  readonly ifExists: boolean;
  readonly names: readonly Identifier[];
  readonly cascade: boolean;
}

export interface Alter extends Spanned {
  readonly kind: 'alter';
  readonly object: 'table' | 'view';
  readonly ifExists: boolean;
  readonly name: Identifier;
  readonly action: AlterAction;
}

export type AlterAction =
  | AddColumn
  | DropColumn
  | Rename
  | AddConstraint
  | DropConstraint
  | SetColumnDefault
  | SetColumnNullable
  | SetColumnType
  | Rebuild;

export interface AddColumn extends Spanned {
  readonly kind: 'addColumn';
  readonly ifNotExists: boolean;
  readonly column: ColumnDefinition;
}

export interface DropColumn extends Spanned {
  readonly kind: 'dropColumn';
  readonly ifExists: boolean;
  readonly column: Name;
  readonly cascade: boolean;
}

/** With no `column`, it renames the table or view. */
export interface Rename extends Spanned {
  readonly kind: 'rename';
  readonly column?: Name;
  readonly to: Name;
}

export interface AddConstraint extends Spanned {
  readonly kind: 'addConstraint';
  readonly constraint: Constraint;
}

export interface DropConstraint extends Spanned {
  readonly kind: 'dropConstraint';
  readonly ifExists: boolean;
  readonly name: Name;
}

/** DROP DEFAULT has no `value`. */
export interface SetColumnDefault extends Spanned {
  readonly kind: 'setColumnDefault';
  readonly column: Name;
  readonly value?: Expression;
}

export interface SetColumnNullable extends Spanned {
  readonly kind: 'setColumnNullable';
  readonly column: Name;
  readonly nullable: boolean;
}

export interface SetColumnType extends Spanned {
  readonly kind: 'setColumnType';
  readonly column: Name;
  readonly type: TypeName;
  readonly using?: Expression;
}

export interface Rebuild extends Spanned {
  readonly kind: 'rebuild';
}

export interface Transaction extends Spanned {
  readonly kind: 'transaction';
  readonly action: 'begin' | 'commit' | 'rollback';
  /** `BEGIN READ ONLY`, or `BEGIN IMMEDIATE`, which becomes the writer at once. */
  readonly mode?: 'read only' | 'immediate';
}

/** `RESET name` and `SET name = DEFAULT` have no `value`. A bare word, as in `SET x = on`, is a string literal. */
export interface SetOption extends Spanned {
  readonly kind: 'set';
  readonly name: Name;
  readonly value?: Expression;
}

/** Also `EXPLAIN PLAN FOR`. */
export interface Explain extends Spanned {
  readonly kind: 'explain';
  readonly analyze: boolean;
  readonly statement: Statement;
}

export interface Describe extends Spanned {
  readonly kind: 'describe';
  readonly target: Identifier | Query;
}

/** `SHOW TABLES [FROM schema]`, `SHOW ALL TABLES`, or `SHOW name` for a setting or a table. */
export interface Show extends Spanned {
  readonly kind: 'show';
  readonly subject: 'tables' | 'all tables' | 'name';
  readonly name?: Identifier;
}

/** Also CHECKPOINT. */
export interface Vacuum extends Spanned {
  readonly kind: 'vacuum';
  readonly analyze: boolean;
  readonly table?: Identifier;
}

export interface Analyze extends Spanned {
  readonly kind: 'analyze';
  readonly table?: Identifier;
}

export interface CheckDatabase extends Spanned {
  readonly kind: 'checkDatabase';
}
