/** What a program's thread can ask of the services on its node's main thread, by topic. */
import type { CellCall } from './cells/calls.ts';
import type { MemoryCall } from './memory-control/calls.ts';
import type { TaskCall } from './tasks/calls.ts';

export interface Topics {
  tasks: TaskCall;
  cells: CellCall;
  memory: MemoryCall;
}

export type Question = {
  [Topic in keyof Topics]: { topic: Topic; call: Topics[Topic] };
}[keyof Topics];

/** A refusal is thrown in the program, at the line that asked. */
export type Reply = { value: unknown } | { refusal: string };
