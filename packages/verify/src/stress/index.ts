export { stress, type StressOutcome } from './stress.ts';
