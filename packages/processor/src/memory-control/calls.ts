/** What a program asks of its attraction memory. */
import type { SubscriptionOptions } from '../public-memory.ts';

export interface Blocks {
  block: number;
  count: number;
}

type Wishes = Required<Pick<SubscriptionOptions, 'mode' | 'victim' | 'on'>>;

export type MemoryCall =
  | ({ kind: 'tint'; tint: string } & Blocks)
  | { kind: 'columns'; tint: string; demand: number[]; curious: number[]; reinforce: boolean }
  | ({ kind: 'subscribe'; id: number; name: string } & Blocks & Wishes)
  | { kind: 'cancel'; id: number }
  | ({ kind: 'publish' | 'release' } & Blocks);
