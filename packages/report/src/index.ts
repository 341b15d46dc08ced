export type { Content, Entry } from './content.ts';
export { pageOf } from './page.ts';
export { chromeTrace, endOfTrace } from './chrome-trace.ts';
