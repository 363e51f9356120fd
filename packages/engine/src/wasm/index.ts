export type { Expr, F64, I32, I64, Input, Label, V128, ValueType } from './code.ts';
export { FunctionBuilder, type Local } from './function-builder.ts';
export { callHost, type Effect, element, f64, i32, i64, memory } from './instructions.ts';
export { type Routine, routine } from './routine.ts';
export { f64x2, i8x16, i16x8, i32x4, i64x2, loadByteLane, shuffle, v128 } from './simd.ts';
