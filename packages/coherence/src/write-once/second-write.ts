import { ProgramFault } from '../program-fault.ts';

/** Only the launcher knows the program's names, and it puts one in the place of the cell's number. */
export class SecondWrite extends ProgramFault {
  constructor(
    readonly cell: number,
    readonly writers: readonly [first: number, second: number],
  ) {
    const [first, second] = writers;
    const who = first === second ? `both times by n${first}` : `by n${first} and by n${second}`;
    super(`cell ${cell} was written twice, ${who}`);
  }
}
