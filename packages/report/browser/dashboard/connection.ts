import type { FromPage, ToPage } from '@floe/machine';

const POLICY_VIOLATION = 1008;
const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 4000;

export type Send = (frame: FromPage) => void;

export interface ConnectionEvents {
  receive(frame: ToPage): void;
  /** It is about to try again. */
  lost(): void;
  /** Trying again with this token would get the same answer. */
  refused(reason: string): void;
}

/** The page's socket to the launcher that served it, which it opens again whenever it closes. */
export class Connection {
  private socket: WebSocket | undefined;
  private retry: number | undefined;
  private failures = 0;

  constructor(private readonly events: ConnectionEvents) {}

  open(token: string): void {
    this.close();
    const socket = new WebSocket(new URL('dashboard', location.href.replace('http', 'ws')));
    this.socket = socket;
    socket.onopen = () => this.send({ type: 'hello', token });
    socket.onmessage = ({ data }: MessageEvent<string>) => {
      this.failures = 0;
      this.events.receive(JSON.parse(data) as ToPage);
    };
    socket.onclose = ({ code, reason }) => {
      if (code === POLICY_VIOLATION) return this.events.refused(reason);
      this.events.lost();
      const delayMs = Math.min(FIRST_RETRY_MS * 2 ** this.failures++, LONGEST_RETRY_MS);
      this.retry = window.setTimeout(() => this.open(token), delayMs);
    };
  }

  close(): void {
    clearTimeout(this.retry);
    if (!this.socket) return;
    this.socket.onclose = null;
    this.socket.close();
  }

  readonly send: Send = (frame) => {
    if (this.socket?.readyState === WebSocket.OPEN) this.socket.send(JSON.stringify(frame));
  };
}
