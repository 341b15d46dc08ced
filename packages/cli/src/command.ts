import type { Argv } from 'yargs';
import type { Flags } from './flags.ts';

/** One of floe's commands. */
export interface Command {
  /** Its name and positional arguments, as yargs spells them. */
  usage: string;
  description: string;
  declare(parser: Argv): Argv;
  /** Returns the exit status. */
  execute(flags: Flags): Promise<number>;
}
