import type { Checkable } from './model.ts';

/** By the name of the feature or protocol. */
export const models: Readonly<Record<string, Checkable>> = {};
