import type { DirectoryMessage } from './messages.ts';

export const directoryStates = {
  Absent: 'No entry: nothing is below',
  Shared: 'Unlocked, and there may be copies elsewhere (`S_U`)',
  Exclusive: 'Unlocked, and every copy is below (`E_U`). A root is never shared',
  OffPath: 'Locked, and the writer is elsewhere (`S_L_NOP`)',
  OnPath: 'Locked, and the writer is below (`S_L_YOP_NGA`)',
  OnPathAcked: "The same, after the writer's acknowledgement (`S_L_YOP_YGA`)",
  AwaitingOk: 'Still locked, with only the writer below (state 3)',
  Apex: 'The top of a locked subtree (`E_L_YOP_NGA`)',
  ApexAcked: "The same, after the writer's acknowledgement (`E_L_YOP_YGA`)",
};

export type DirectoryState = keyof typeof directoryStates;

/**
 * What is below a child: nothing; an operation under way, but no copy to read from; or a copy,
 * though the news that it has gone may be on its way.
 */
export type Mark = 'invalid' | 'valid' | 'confirmed';

export const NOBODY = -1;

/** What one directory knows of one block. */
export interface Entry {
  block: number;
  level: number;
  state: DirectoryState;
  marks: Mark[];
  /** The leaves whose reads have been combined here. The thesis marks their children as waiting. */
  readers: number[];
  /** The child that leads to the writer. */
  locker: number;
  parked: DirectoryMessage[];
}

export const isLocked = ({ state }: Entry): boolean =>
  state !== 'Absent' && state !== 'Shared' && state !== 'Exclusive';

export const hasCopy = ({ marks }: Entry): boolean => marks.includes('confirmed');

/** Whether nothing is below, except perhaps the writer. */
export const isClear = ({ marks, locker }: Entry): boolean =>
  marks.every((mark, child) => mark === 'invalid' || child === locker);

export const confirmedChildren = ({ marks }: Entry): number[] =>
  [...marks.keys()].filter((child) => marks[child] === 'confirmed');
