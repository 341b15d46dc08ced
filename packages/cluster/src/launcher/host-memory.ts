import { totalmem } from 'node:os';
import { formatBytes, InputError } from '@floe/machine';
import type { Placement } from './local-daemons.ts';

/** What an idle process holds that it does not share with the others, rounded down. */
const PRIVATE_BYTES = { node: 30 * 2 ** 20, router: 15 * 2 ** 20 };

/** Refuses a machine whose processes could not even start. */
export function checkHostMemory(placements: readonly Placement[]): void {
  const needed = placements.reduce((sum, { role }) => sum + PRIVATE_BYTES[role], 0);
  const present = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  if (needed <= present) return;
  throw new InputError(
    `${placements.length} processes need at least ${formatBytes(needed)}, and this host has ${formatBytes(present)}; use fewer --nodes, or --engine sim`,
  );
}
