/** `sweep.json`, by which a folder is known to hold the same sweep when it is resumed. */
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod/mini';
import { InputError, readTextFile } from '@floe/machine';
import { saveIn } from '../run-folder.ts';
import type { PlannedRun } from './plan.ts';

const SCHEMA = 1;
const NAME = 'sweep.json';
const LIMIT_BYTES = 2 ** 20;

const recordSchema = z.object({
  schema: z.int(),
  command: z.string(),
  seed: z.int(),
  digest: z.string(),
});
export type SweepRecord = z.infer<typeof recordSchema>;

/** `program` stands for the program's text. */
export const digestOf = (runs: readonly PlannedRun[], program: string): string =>
  createHash('sha256')
    .update(JSON.stringify([program, runs.map(({ flags, words }) => [flags, words])]))
    .digest('hex');

export function readRecord(folder: string): SweepRecord | undefined {
  const path = join(folder, NAME);
  if (!existsSync(path)) return undefined;
  const text = readTextFile(path, LIMIT_BYTES);
  let record: unknown;
  try {
    record = JSON.parse(text);
  } catch {
    // It is refused below.
  }
  const version = z.object({ schema: z.number() }).safeParse(record).data?.schema ?? SCHEMA;
  if (version > SCHEMA)
    throw new InputError(`${path}: it has schema ${version}, and needs a newer Floe`);
  const parsed = recordSchema.safeParse(record);
  if (parsed.success) return parsed.data;
  throw new InputError(`${path}: it is damaged; give another --out to start the sweep again`);
}

export const saveRecord = (folder: string, record: Omit<SweepRecord, 'schema'>): string =>
  saveIn(folder, NAME, `${JSON.stringify({ schema: SCHEMA, ...record }, null, 2)}\n`);
