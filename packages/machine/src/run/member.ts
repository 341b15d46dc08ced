import type { Port } from '@floe/fabric';
import type { Command } from './control.ts';

/** A node or a switch, for the length of one job, as an engine sees it. */
export interface Member {
  readonly ports: readonly Port[];
  obey(command: Command): void;
  close(): Promise<void>;
}
