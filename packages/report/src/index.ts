export type { Content, Entry } from './content.ts';
export { dashboardPage, pageOf } from './page.ts';
export { chromeTrace, endOfTrace } from './chrome-trace.ts';
