export { runOnLocalCluster } from './engine.ts';
