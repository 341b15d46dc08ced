import * as z from 'zod/mini';
import { durationAsTyped } from '../input/quantities.ts';

export const MOST_FAULTS = 1000;

export type FaultKey = 'rate' | 'link' | 'by' | 'jitter' | 'nodes' | 'router' | 'node';

interface FaultKind {
  description: string;
  needs: readonly FaultKey[];
  /** Every kind may also have `at` or `barrier`, and `for`. */
  allows: readonly FaultKey[];
  example: string;
}

const perPacket = (description: string): FaultKind => ({
  description,
  needs: ['rate'],
  allows: ['link'],
  example: 'rate=0.05',
});
const outage = (description: string, key: FaultKey, value: string): FaultKind => ({
  description,
  needs: [key],
  allows: [],
  example: `${key}=${value}`,
});

export const faultKinds = {
  drop: perPacket('Loses packets'),
  corrupt: perPacket('Flips one to three bits of a packet or its envelope'),
  duplicate: perPacket('Delivers packets twice'),
  reorder: perPacket('Lets the next packet overtake'),
  delay: {
    description: 'Holds up each packet, and keeps their order',
    needs: ['by'],
    allows: ['jitter', 'link'],
    example: 'by=2ms,jitter=1ms',
  },
  'link-down': outage('Closes a link', 'link', 'r0.0-r1.0'),
  partition: outage('Cuts some nodes off from the rest', 'nodes', 'n0+n1'),
  'router-crash': outage(
    'Kills a router, which restarts empty when the fault ends',
    'router',
    'r0.0,for=1s',
  ),
  'node-pause': outage('Stops a node, which continues when the fault ends', 'node', 'n2,for=1s'),
  'node-crash': outage('Kills a node, and so aborts the run', 'node', 'n2'),
  chaos: {
    description: 'A seeded mix of all the faults that should be masked',
    needs: [],
    allows: [],
    example: '',
  },
} as const satisfies Record<string, FaultKind>;

export type FaultKindName = keyof typeof faultKinds;
export const faultKindNames = Object.keys(faultKinds) as FaultKindName[];

const time = z.optional(z.number().check(z.gte(0), z.lte(2 ** 31 - 1)));
const name = z.optional(z.string());

export const faultSchema = z.object({
  kind: z.enum(faultKindNames),
  rate: z.optional(z.number().check(z.gte(0), z.lte(1))),
  byMs: time,
  jitterMs: time,
  link: name,
  router: name,
  node: name,
  nodes: z.optional(z.array(z.string())),
  /** It begins `atMs` after the program starts or, if there is one, after this barrier completes. */
  barrier: z.optional(z.int().check(z.positive())),
  atMs: time,
  forMs: time,
});

export type Fault = z.infer<typeof faultSchema>;

/** The fault as `--fault` would give it. */
export function describeFault(fault: Fault): string {
  const { kind, ...settings } = faultSchema.parse(fault);
  const pairs = Object.entries(settings).map(([key, value]) =>
    key.endsWith('Ms')
      ? `${key.slice(0, -2)}=${durationAsTyped(value as number)}`
      : `${key}=${[value].flat().join('+')}`,
  );
  return pairs.length > 0 ? `${kind}:${pairs.join(',')}` : kind;
}
