/** What a program's thread asks of its NIU, and what the NIU hands it for a handler. */
import type { DmaTransfer, ExpressMessage, QueueSettings } from '../public-messages.ts';

export interface QueueName {
  kind: 'express' | 'basic';
  number: number;
}

interface Place {
  node: number;
  buffer: number;
  offset: number;
}

/** An active message for the NIU's output registers. */
export interface Composed {
  how: 'send' | 'reply' | 'forward';
  type: number;
  words: number[];
  timeNs: number;
}

/** `delayNs` is how long after the call the NIU can see what software has written. */
export type NiuCall =
  | {
      kind: 'send';
      queue: QueueName;
      to: number;
      /** For Express, the word and the tag. */
      words: Int32Array;
      /** `again` is the data that this queue was last given. */
      tagOn: Int32Array | 'again' | undefined;
      delayNs: number;
      wait: boolean;
    }
  | { kind: 'receive'; queue: QueueName; wait: boolean }
  | { kind: 'poll'; queues: QueueName[]; wait: boolean }
  | { kind: 'configure'; queue: QueueName; settings: QueueSettings }
  | { kind: 'make-resident'; queue: QueueName }
  | { kind: 'pin'; memory: SharedArrayBuffer }
  | {
      kind: 'transfer';
      transfer: {
        from: Place;
        to: Place;
        bytes: number;
        method: NonNullable<DmaTransfer['method']>;
      };
      delayNs: number;
    }
  | { kind: 'flush' }
  | { kind: 'await-bytes'; buffer: number; total: number }
  | { kind: 'active-send'; message: Composed }
  /** Until more than so many handlers have committed. */
  | { kind: 'await-handler'; commits: number };

export interface Received extends Pick<ExpressMessage, 'source' | 'tagOn'> {
  words: Int32Array;
  arrivalNs: number;
}

/** The calls that have more to say than that they are done. */
interface Values {
  send: boolean;
  receive: Received | undefined;
  /** The place of the winner in the list. */
  poll: { index: number; received: Received | undefined } | undefined;
  pin: number;
}

export type ValueOf<Kind extends NiuCall['kind']> = Kind extends keyof Values ? Values[Kind] : void;

export interface Dispatch {
  /** 0 for a reply. */
  type: number;
  words: number[];
  inputCrowded: boolean;
  outputCrowded: boolean;
  arrivalNs: number;
}

/** What a handler sent, or null if it was squashed. */
export type HandlerEnd = Composed[] | null;
