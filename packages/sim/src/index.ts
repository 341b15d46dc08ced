export { runOnSim } from './engine.ts';
