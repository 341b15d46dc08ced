export { Campaign, machineFor, PROGRAM_FILE } from './campaign.ts';
export { histogramOf } from './histogram.ts';
export { LIMITS } from './litmus-test.ts';
export { forbiddenIn, resultOfTest, runsIn, type Outcome } from './outcome.ts';
export { loadSuite } from './suite.ts';
