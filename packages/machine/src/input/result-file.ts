/** Opens a stored result. */
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod/mini';
import { LIMITS } from '../config.ts';
import { dataflowResultShape } from '../dataflow/totals.ts';
import { RESULT_SCHEMA, type Result } from '../run/result.ts';
import { at, InputError } from './input-error.ts';
import { readTextFile } from './text-file.ts';

/** A result also holds what the program printed and returned. */
export const RESULT_LIMIT_BYTES = 256 * 2 ** 20;

const numbers = (...names: string[]) =>
  z.looseObject(Object.fromEntries(names.map((name) => [name, z.number()])));
const named = z.looseObject({ name: z.string() });
const percentiles = numbers('p50', 'p99');
const causes = numbers('cold', 'capacity', 'trueSharing', 'falseSharing');
const histogram = z.array(numbers('from', 'to', 'misses'));

/** What its readers rely on. */
const shape = z.looseObject({
  verdict: z.enum(['pass', 'fail', 'aborted']),
  error: z.nullable(z.looseObject({ kind: z.string(), message: z.string() })),
  config: z.looseObject({
    program: z.string(),
    protocol: z.string(),
    nodes: z.int().check(z.gte(1), z.lte(LIMITS.nodes)),
    blockSize: z.number(),
    params: z.looseObject({}),
    costs: z.looseObject({}),
    faults: z._default(z.array(z.looseObject({ kind: z.string() })), []),
  }),
  output: z._default(z.unknown(), null),
  stdout: z.string(),
  stderr: z._default(z.string(), ''),
  time: numbers('runMs', 'modelledNs'),
  totals: numbers('reads', 'writes', 'readMisses', 'writeMisses', 'messages', 'packets'),
  missLatency: z.looseObject({ wallUs: percentiles, modelledNs: percentiles }),
  memory: numbers('sharedBytes', 'bytesPerNode', 'pressure'),
  nodes: z.array(named),
  routers: z.array(named),
  faults: z.array(z.looseObject({ kind: z.string(), count: z.number() })),
  progress: z._default(z.looseObject({ intervalMs: z.number(), misses: z.array(z.number()) }), {
    intervalMs: 0,
    misses: [],
  }),
  dataflow: z.optional(dataflowResultShape),
  tints: z.optional(z.array(named)),
  curiosity: z.optional(z.array(named)),
  watched: z.optional(
    z.array(
      z.looseObject({
        name: z.string(),
        messages: z.array(z.looseObject({ from: z.string(), to: z.string(), sentNs: z.number() })),
      }),
    ),
  ),
  profile: z.optional(
    z.looseObject({
      missCauses: causes,
      latency: z.looseObject({ wallUs: histogram, modelledNs: histogram }),
      data: z.array(
        z.looseObject({ name: z.string(), misses: causes, suspects: z.array(z.looseObject({})) }),
      ),
      nodes: z.array(
        z.looseObject({
          name: z.string(),
          spentNs: z.looseObject({}),
          sentBytes: z.array(z.number()),
        }),
      ),
    }),
  ),
});

/** Takes a run's folder, or the file itself. */
export function resultPathOf(given: string): string {
  if (!existsSync(given)) throw new InputError(`${given}: there is no such run folder`);
  if (!statSync(given).isDirectory()) return given;
  const path = join(given, 'result.json');
  if (existsSync(path)) return path;
  throw new InputError(
    `${given}: it has no result.json, so it is not the folder of a finished run`,
  );
}

export function refuseNewerResult(schema: number): void {
  if (schema > RESULT_SCHEMA)
    throw new InputError(`this result has schema ${schema}, and needs a newer Floe`);
}

export function readResult(path: string): Result {
  const damaged = (how: string) =>
    new InputError(`${path}: it is damaged, or is not a run's result: ${how}`);
  const text = readTextFile(path, RESULT_LIMIT_BYTES);
  let stored: { schema?: unknown } | null;
  try {
    stored = JSON.parse(text) as typeof stored;
  } catch {
    throw damaged('it is not JSON');
  }
  if (typeof stored?.schema !== 'number') throw damaged('it has no schema');
  const { schema } = stored;
  at(path, () => refuseNewerResult(schema));
  const parsed = shape.safeParse(stored);
  if (parsed.success) return parsed.data as unknown as Result;
  throw damaged(`${parsed.error.issues[0]!.path.join('.')} is missing or wrong`);
}
