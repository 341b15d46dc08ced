import { Packr } from 'msgpackr';
import type { WebSocket } from 'ws';
import type { ZodMiniType } from 'zod/mini';
import { Refused } from './dial.ts';
import { SILENCE_LIMIT_MS } from './listener.ts';

/** A frame can hold a whole bundled program, or a whole result. */
export const MAX_CONTROL_FRAME_BYTES = 256 * 2 ** 20;

const NORMAL_CLOSURE = 1000;
const POLICY_VIOLATION = 1008;
const TRY_AGAIN_LATER = 1013;
const LONGEST_CLOSE_REASON = 120;

interface Encoding {
  pack(frame: unknown): Buffer | string;
  unpack(data: Buffer): unknown;
}

const AS_MESSAGE_PACK: Encoding = new Packr({ useRecords: false, structuredClone: false });
export const AS_JSON: Encoding = {
  pack: (frame) => JSON.stringify(frame),
  unpack: (data): unknown => JSON.parse(data.toString()),
};

export interface Receiver<In> {
  receive(frame: In): void;
  /** There is a `refusal` if the far end objected to something that we did. */
  closed(reason: string, refusal: Refused | undefined): void;
}

/** A control connection. A frame that does not fit the schema closes it, and harms nothing else. */
export class Channel<In, Out> {
  private reason: string | undefined;
  private silence: NodeJS.Timeout | undefined;

  constructor(
    private readonly socket: WebSocket,
    schema: ZodMiniType<In>,
    receiver: Receiver<In>,
    private readonly encoding = AS_MESSAGE_PACK,
  ) {
    socket.on('message', (data: Buffer) => {
      clearTimeout(this.silence);
      if (this.reason !== undefined) return;
      const frame = decode(data, schema, encoding);
      if (frame === undefined) this.refuse('a malformed control frame');
      else receiver.receive(frame);
    });
    socket.on('error', (error) => (this.reason ??= error.message));
    socket.on('close', (code, reason) => {
      clearTimeout(this.silence);
      const why = this.reason ?? (reason.toString() || 'the connection closed');
      const refused = code === POLICY_VIOLATION || code === TRY_AGAIN_LATER;
      receiver.closed(why, refused ? new Refused(why, code === TRY_AGAIN_LATER) : undefined);
    });
  }

  /** Bytes sent that the far end has not yet taken. */
  get backlog(): number {
    return this.socket.bufferedAmount;
  }

  /** For the end that listens: the other must speak first, and soon. */
  expectGreeting(): this {
    this.silence = setTimeout(
      () => this.refuse('the connection stayed silent', true),
      SILENCE_LIMIT_MS,
    );
    return this;
  }

  send(frame: Out, sent?: () => void): void {
    this.socket.send(this.encoding.pack(frame), sent);
  }

  refuse(reason: string, forNow = false): void {
    this.reason ??= reason;
    this.socket.close(
      forNow ? TRY_AGAIN_LATER : POLICY_VIOLATION,
      Buffer.from(reason.replace(/[^ -~]/g, '?').slice(0, LONGEST_CLOSE_REASON)),
    );
  }

  /** If the far host has restarted, this draws the reset that shows the connection to be dead. */
  ping(): void {
    this.socket.ping();
  }

  close(): void {
    this.socket.close(NORMAL_CLOSURE);
  }

  /** For a far end that would not answer a polite close. */
  cut(reason: string): void {
    this.reason ??= reason;
    this.socket.terminate();
  }
}

function decode<In>(data: Buffer, schema: ZodMiniType<In>, encoding: Encoding): In | undefined {
  try {
    return schema.safeParse(encoding.unpack(data)).data;
  } catch {
    return undefined;
  }
}
