export { CellProcessor, type CellInstruction } from './cell-processor.ts';
export { runOnSim } from './engine.ts';
export { EventQueue } from './event-queue.ts';
export { Network } from './network.ts';
export { runScenario, type Driver, type DriverParts, type Scenario } from './scenario.ts';
export { runScripts, type Instruction, type ScriptedScenario } from './scripted-processor.ts';
export { Simulation } from './simulation.ts';
