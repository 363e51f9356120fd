export { createEngine } from './connection/engine.ts';
