import { accesses } from './accesses.ts';
import type { Exercise } from './exercise.ts';

/** By the name of the feature or protocol. */
const exercises: Readonly<Record<string, Exercise>> = {};

export const exerciseFor = (name: string): Exercise => exercises[name] ?? accesses;
