/** What can be told of an instruction without running it. */
import type { Instruction, Place, Program } from './program.ts';

export const placesRead = ({ operands, moves = [] }: Instruction): Place[] => [
  ...operands,
  ...moves.map(({ from }) => from),
];

export const placesWritten = ({ moves = [] }: Instruction): Place[] => moves.map(({ to }) => to);

export const placesUsed = (instruction: Instruction): Place[] => [
  ...placesRead(instruction),
  ...placesWritten(instruction),
];

/** Whether it can be set aside although its tokens have come. It then leaves the pipeline. */
export const mayWait = (instruction: Instruction): boolean =>
  instruction.operation === 'admit' ||
  instruction.operation === 'release' ||
  placesRead(instruction).some(({ kind }) => kind === 'constant');

/** How many frame slots it needs, from `link` on. */
export const linksOf = ({ operation }: Instruction): number =>
  operation === 'take' ? 2 : operation === 'i-fetch' ? 1 : 0;

/** Whether it keeps values in frames or registers, which only the explicit token store has. */
export const usesFrames = ({ instructions }: Program): boolean =>
  instructions.some((instruction) =>
    placesUsed(instruction).some(({ kind }) => kind === 'frame' || kind === 'register'),
  );
