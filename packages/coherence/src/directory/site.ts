/** What sets one machine of the family apart: all that stands between its processor and its lines. */
import type { Message } from '../message.ts';
import type { Demand, Host } from '../protocol.ts';
import type { Home } from './home.ts';
import type { Line, Lines } from './lines.ts';

export type Access = Extract<Demand, { kind: 'access' }>;

export interface SiteParts {
  host: Host;
  lines: Lines;
  home: Home;
  /** Whether the block has its home on this node. */
  isLocal(block: number): boolean;
  /** Hands a message to its table. */
  deliver(message: Message): void;
}

/** Decides where lines are kept, which of them the processor can reach, and when a miss may begin. */
export interface Site<Saved = unknown> {
  /** Takes the next step towards a stalled access. It is called when there is news, until the access may go on. */
  pursue(access: Access): void;
  admits(access: Access): boolean;
  /** Returns how many lines it has begun to fetch. */
  fetchAhead?(demand: Extract<Demand, { kind: 'fetch-ahead' }>): number;
  /** The access has been made. */
  complete?(access: Access): void;
  lineChanged(line: Line): void;
  /** It may not name a node. */
  save(): Saved;
}

/** Makes messages wait for buffers, at a site that has only so many. */
export interface Buffers {
  /** Those that have arrived and have not been delivered, oldest first. */
  readonly waiting: Message[];
  /** Delivers what it can. */
  advance(): void;
  unfinished(): string[];
}
