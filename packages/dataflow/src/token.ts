import { Continuation, type Pointer, type Value } from './values.ts';

/** These go to the home of a word. Their tag is the return address. */
export const REQUESTS = [
  'Fetch',
  'Store',
  'Clear',
  'I-Fetch',
  'I-Store',
  'L-Store',
  'Take',
  'Put',
  'PLTake',
  'PLPut',
  /** Reads a word of the program's result, if anything will ever be written there. */
  'Peek',
] as const;

export const KINDS = [
  /** An operand for the instruction in its tag. All the others are system tokens. */
  'Operand',
  /** The second phase of that instruction: a value for the output that `port` numbers. */
  'Value',
  ...REQUESTS,
  /** Goes round the modules of the heap, and clears an array from each. */
  'Free',
  /** Between the readers and takers of a deferred list. */
  'Defer',
  'Deferred-value',
  'Send-retake',
  'Retake',
  /** Starts a thunk. */
  'Force',
  /** Asks a node for a context, on behalf of the call in its tag. */
  'Allocate',
  /** Fill and drop the copies of a constant area, where a context runs on several nodes. */
  'Constant',
  'Forget',
  /** Says that a circuit-switched token has arrived. */
  'Delivered',
  /** Says that an arc of a static machine is empty again. */
  'Acknowledge',
] as const;

export type Request = (typeof REQUESTS)[number];
export type Kind = (typeof KINDS)[number];

export type Tag = Readonly<Pick<Continuation, keyof Continuation>>;

export const NOBODY = -1;

/** Every token has every field, so that the engine's hot path sees one shape of object. */
export class Token {
  /** The node that it goes to, and the node that it came from. */
  node = NOBODY;
  sender = NOBODY;
  /** The word that a request is for. */
  pointer: Pointer | undefined = undefined;
  /** Whether its sender emits nothing more until it has been delivered. */
  circuit = false;
  /** Whether a request that brings no value back wants a signal. */
  signalled = false;
  /** In a static machine, the instruction that waits to hear that it has been used. */
  producer = NOBODY;
  /** Only a thread that keeps its place in the pipeline has these. */
  registers: (Value | undefined)[] | undefined = undefined;
  /** The cycle from which it has waited for its partner, and that partner once they have met. */
  since = 0;
  partner: Token | undefined = undefined;

  constructor(
    readonly kind: Kind,
    readonly context: number,
    readonly iteration: number,
    readonly ip: number,
    readonly port: number,
    readonly value: Value,
  ) {}
}

/** A token that matters only by arriving carries `true`. */
export const tokenFor = (kind: Kind, to: Tag, value: Value = true, port = to.port): Token =>
  new Token(kind, to.context, to.iteration, to.ip, port, value);

export const continuationOf = (tag: Tag, port = tag.port): Continuation =>
  new Continuation(tag.context, tag.iteration, tag.ip, port);

export function circuitSwitched(token: Token): Token {
  token.circuit = true;
  return token;
}

/** Takes a token into the pipeline's last stage, which routes it. */
export type Send = (token: Token) => void;
