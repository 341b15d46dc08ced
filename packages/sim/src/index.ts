export { runOnSim } from './engine.ts';
export { EventQueue } from './event-queue.ts';
export { Network } from './network.ts';
export { runScenario, type Scenario } from './scenario.ts';
export type { Instruction } from './scripted-processor.ts';
export { Simulation } from './simulation.ts';
