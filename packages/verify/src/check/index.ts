export { explore, type Exploration } from './explore.ts';
