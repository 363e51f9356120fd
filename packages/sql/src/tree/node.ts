import type { Name, TypeName } from './common.ts';
import type { Expression, Frame, FrameBound, OrderItem, SelectItem, When, Window } from './expression.ts';
import type { Alias, CommonTable, Grouping, NamedWindow, QueryBody, Sample, TableReference, With } from './query.ts';
import type {
  AlterAction,
  Assignment,
  ColumnDefinition,
  Constraint,
  MergeClause,
  OnConflict,
  Statement,
} from './statement.ts';

export type ExpressionPart = Name | TypeName | SelectItem | When | OrderItem | Window | Frame | FrameBound;

export type QueryPart = QueryBody | TableReference | With | CommonTable | Grouping | NamedWindow | Alias | Sample;

export type WritePart = OnConflict | Assignment | MergeClause | MergeClause['action'];

export type DefinitionPart = ColumnDefinition | Constraint | AlterAction;

/** Every object in a tree, other than a span, is one of these. */
export type Node = Statement | Expression | ExpressionPart | QueryPart | WritePart | DefinitionPart;
