import { totalmem } from 'node:os';
import { blockBytesOf } from './config.ts';
import { InputError } from './input/input-error.ts';
import { formatBytes } from './input/quantities.ts';
import type { Job } from './run/job.ts';

/** What each holds that it does not share with the others, rounded down. */
const PRIVATE_BYTES = { node: 30 * 2 ** 20, router: 15 * 2 ** 20, thread: 6 * 2 ** 20 };

/**
 * Refuses a machine that could not fit on this host, given its processes or threads. A layout
 * counts once, as if each block were touched and none were copied.
 */
export function checkHostMemory(
  parts: readonly (keyof typeof PRIVATE_BYTES)[],
  job?: Job,
  hostBytes = Math.min(totalmem(), process.constrainedMemory() || Infinity),
): void {
  const dataBytes =
    job?.program.kind === 'script' ? job.program.blocks * blockBytesOf(job.config) : 0;
  const needed = parts.reduce((sum, part) => sum + PRIVATE_BYTES[part], dataBytes);
  if (needed <= hostBytes) return;
  const remedy = parts.includes('node') ? 'fewer --nodes, --engine sim' : 'fewer --nodes';
  throw new InputError(
    `this machine needs at least ${formatBytes(needed)}, of which ${formatBytes(dataBytes)} is shared data, ` +
      `and the host has ${formatBytes(hostBytes)}; use ${remedy} or a smaller problem`,
  );
}
