import { ProgramFault } from '../program-fault.ts';

/** Only the launcher knows the program's names, and it puts one in the place of the cell's number. */
export class SecondWrite extends ProgramFault {
  constructor(
    readonly cell: number,
    readonly writers: readonly [first: number, second: number],
  ) {
    super(`cell ${cell} was written twice, by n${writers[0]} and by n${writers[1]}`);
  }
}
