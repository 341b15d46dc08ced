import type { Checkable } from './model.ts';
import { writeOnceModel } from './write-once.ts';

/** By the name of the feature or protocol. */
export const models: Readonly<Record<string, Checkable>> = {
  'write-once': writeOnceModel,
};
