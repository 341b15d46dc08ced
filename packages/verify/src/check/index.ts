export { explore, search, type Exploration, type Limits } from './explore.ts';
export { ModelSpace } from './model-space.ts';
export { models } from './models.ts';
