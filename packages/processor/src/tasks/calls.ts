/** What the thread and its node exchange between two executions. Threads go by number, and null is the result. */

export interface Frame {
  thread: number | null;
  operands: (Uint8Array | undefined)[];
}

export interface ReadyFrame extends Frame {
  operands: Uint8Array[];
}

/** Hands over what the last execution did. The answer is the next `ReadyFrame`. */
export interface TaskCall {
  created: (Frame & { id: number; near: number | null })[];
  applied: { id: number; thread: number | null; slot: number; value: Uint8Array }[];
}
