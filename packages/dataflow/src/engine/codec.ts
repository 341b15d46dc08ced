/** Tokens on the wire. Tags are wide: each field takes as many bytes as its number needs. */
import { KINDS, Token, type Kind } from '../token.ts';
import { Continuation, Mistake, MISTAKES, Pointer, type Value } from '../values.ts';

/** The sender's load rides on every message, for the placement policy that goes by it. */
export interface TokenMessage {
  load: number;
  tokens: Token[];
}

const KIND_NUMBERS = Object.fromEntries(KINDS.map((kind, number) => [kind, number])) as Record<
  Kind,
  number
>;
const Flag = { Port: 3, Circuit: 4, Signalled: 8, Pointer: 16, Producer: 32 };
const Type = { False: 0, True: 1, Count: 2, Real: 3, Pointer: 4, Continuation: 5, Mistake: 6 };

const bytes = new Uint8Array(16_384);
const view = new DataView(bytes.buffer);
let at = 0;

/** Seven bits a byte, lowest first. */
function putCount(count: number): void {
  for (; count > 127; count = Math.floor(count / 128)) bytes[at++] = 128 + (count % 128);
  bytes[at++] = count;
}

function getCount(): number {
  for (let count = 0, weight = 1; ; weight *= 128) {
    const byte = bytes[at++]!;
    count += (byte & 127) * weight;
    if (byte < 128) return count;
  }
}

function putCounts(...counts: number[]): void {
  for (const count of counts) putCount(count);
}

function putValue(value: Value): void {
  if (typeof value === 'boolean') putCount(value ? Type.True : Type.False);
  else if (value instanceof Pointer)
    putCounts(Type.Pointer, value.array, value.length, value.site, value.index);
  else if (value instanceof Continuation)
    putCounts(Type.Continuation, value.context, value.iteration, value.ip, value.port);
  else if (value instanceof Mistake)
    putCounts(Type.Mistake, MISTAKES.indexOf(value.reason), value.ip);
  else if (Object.is(value, value >>> 0)) putCounts(Type.Count, value);
  else {
    putCount(Type.Real);
    view.setFloat64(at, value);
    at += 8;
  }
}

function getValue(): Value {
  const type = getCount();
  switch (type) {
    case Type.Count:
      return getCount();
    case Type.Real:
      return view.getFloat64((at += 8) - 8);
    case Type.Pointer:
      return new Pointer(getCount(), getCount(), getCount(), getCount());
    case Type.Continuation:
      return new Continuation(getCount(), getCount(), getCount(), getCount());
    case Type.Mistake:
      return new Mistake(MISTAKES[getCount()]!, getCount());
    default:
      return type === Type.True;
  }
}

export function encode({ load, tokens }: TokenMessage): Uint8Array {
  at = 0;
  putCount(load);
  for (const token of tokens) {
    const { pointer, producer } = token;
    const flags =
      token.port +
      (token.circuit ? Flag.Circuit : 0) +
      (token.signalled ? Flag.Signalled : 0) +
      (pointer ? Flag.Pointer : 0) +
      (producer >= 0 ? Flag.Producer : 0);
    putCounts(flags, KIND_NUMBERS[token.kind], token.context, token.iteration, token.ip);
    putValue(token.value);
    if (pointer) putValue(pointer);
    if (producer >= 0) putCount(producer);
  }
  return bytes.slice(0, at);
}

export function decode(message: Uint8Array): TokenMessage {
  bytes.set(message);
  at = 0;
  const load = getCount();
  const tokens: Token[] = [];
  while (at < message.length) {
    const flags = getCount();
    const kind = KINDS[getCount()]!;
    const token = new Token(
      kind,
      getCount(),
      getCount(),
      getCount(),
      flags & Flag.Port,
      getValue(),
    );
    token.circuit = (flags & Flag.Circuit) !== 0;
    token.signalled = (flags & Flag.Signalled) !== 0;
    if (flags & Flag.Pointer) token.pointer = getValue() as Pointer;
    if (flags & Flag.Producer) token.producer = getCount();
    tokens.push(token);
  }
  return { load, tokens };
}
