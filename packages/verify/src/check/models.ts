import type { Checkable } from './model.ts';
import { tasks } from './tasks.ts';
import { writeOnceModel } from './write-once.ts';

/** By the name of the feature or protocol. */
export const models: Readonly<Record<string, Checkable>> = { tasks, 'write-once': writeOnceModel };
