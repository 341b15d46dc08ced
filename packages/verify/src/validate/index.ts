export type { Row } from './figure.ts';
export { cellsOf, HEADINGS, sourcesOf } from './presentation.ts';
export { validate } from './validate.ts';
export type { Conditions } from './figure.ts';
