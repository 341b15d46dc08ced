import { accesses } from './accesses.ts';
import { cells } from './cells.ts';
import type { Exercise } from './exercise.ts';
import { tasks } from './tasks.ts';

/** By the name of the feature or protocol. */
const exercises: Readonly<Record<string, Exercise>> = { tasks, 'write-once': cells };

export const exerciseFor = (name: string): Exercise => exercises[name] ?? accesses;
