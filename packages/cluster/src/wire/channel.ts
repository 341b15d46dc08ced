import { Packr } from 'msgpackr';
import type { WebSocket } from 'ws';
import type { ZodMiniType } from 'zod/mini';

/** A frame can hold a whole bundled program. */
export const MAX_CONTROL_FRAME_BYTES = 96 * 2 ** 20;

const POLICY_VIOLATION = 1008;
const LONGEST_CLOSE_REASON = 120;
const packer = new Packr({ useRecords: false, structuredClone: false });

export interface Receiver<In> {
  receive(frame: In): void;
  closed(reason: string): void;
}

/** A control connection. A frame that does not fit the schema closes it, and harms nothing else. */
export class Channel<In, Out> {
  private reason: string | undefined;

  constructor(
    private readonly socket: WebSocket,
    schema: ZodMiniType<In>,
    receiver: Receiver<In>,
  ) {
    socket.on('message', (data: Buffer) => {
      if (this.reason !== undefined) return;
      const frame = decode(data, schema);
      if (frame === undefined) this.close('a malformed control frame');
      else receiver.receive(frame);
    });
    socket.on('error', (error) => (this.reason ??= error.message));
    socket.on('close', (_code, reason) =>
      receiver.closed(this.reason ?? (reason.toString() || 'the connection closed')),
    );
  }

  send(frame: Out): void {
    this.socket.send(packer.pack(frame));
  }

  close(reason: string): void {
    this.reason ??= reason;
    this.socket.close(
      POLICY_VIOLATION,
      Buffer.from(reason, 'ascii').subarray(0, LONGEST_CLOSE_REASON),
    );
  }
}

function decode<In>(data: Buffer, schema: ZodMiniType<In>): In | undefined {
  try {
    return schema.safeParse(packer.unpack(data)).data;
  } catch {
    return undefined;
  }
}
