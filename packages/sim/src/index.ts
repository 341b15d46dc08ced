export { runOnSim } from './engine.ts';
export { runScenario, type Scenario } from './scenario.ts';
export type { Instruction } from './scripted-processor.ts';
