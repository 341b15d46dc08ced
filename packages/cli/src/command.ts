import type { Argv } from 'yargs';
import type { Flags } from './flags.ts';

/** One of floe's commands. */
export interface Command {
  /** Its name and positional arguments, as yargs spells them. */
  usage: string;
  description: string;
  /** Flags such as `-DN=4` follow a C compiler's rules and not yargs's. They arrive as `compilerFlags`. */
  takesCompilerFlags?: boolean;
  declare(parser: Argv): Argv;
  /** Returns the exit status. */
  execute(flags: Flags): Promise<number>;
}
