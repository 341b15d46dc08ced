export type { Row } from './figure.ts';
export { cellsOf, HEADINGS, sourcesOf } from './presentation.ts';
export { validate } from './validate.ts';
