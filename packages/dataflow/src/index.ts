export * from './options.ts';
export type { Program } from './program.ts';
export { SourceError } from './source-error.ts';
