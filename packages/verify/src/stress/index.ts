export { stress, type StressOutcome } from './stress.ts';
export { exerciseFor } from './exercises.ts';
