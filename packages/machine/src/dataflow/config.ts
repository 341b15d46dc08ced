/** The settings that only a dataflow program has. */
import * as z from 'zod/mini';
import { CHOICES, DEFAULTS, MOST, type Options } from '@floe/dataflow';

const upTo = (most: number) => z.int().check(z.gte(1), z.lte(most));
const orNone = (most: number) => z.union([upTo(most), z.literal('none')]);

export const dataflowSettings = z.partial(
  z.object({
    match: z.enum(CHOICES.match),
    timing: z.enum(CHOICES.timing),
    threads: z.enum(CHOICES.threads),
    place: z.enum(CHOICES.place),
    heap: z.enum(CHOICES.heap),
    deferred: z.enum(CHOICES.deferred),
    bound: orNone(MOST.bound),
    chunk: orNone(MOST.chunk),
    tokenStore: upTo(MOST.tokenStore),
    tokenCache: upTo(MOST.tokenCache),
  }),
);

/** A stored setting says `none`, since in a file an empty one stands for the default. */
export function dataflowOptionsOf(settings: z.infer<typeof dataflowSettings>): Options {
  const entries = Object.entries(DEFAULTS).map(([name, standard]) => {
    const value = settings[name as keyof Options] ?? standard;
    return [name, value === 'none' ? null : value];
  });
  return Object.fromEntries(entries) as Options;
}
