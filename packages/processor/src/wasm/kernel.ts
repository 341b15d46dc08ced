import type { CompiledProgram, ThreadSetup } from '../setup.ts';
import { epochWallMs } from '../thread/clocks.ts';
import type { Core } from '../thread/core.ts';
import { Accesses } from './accesses.ts';
import { AddressSpace } from './address-space.ts';
import type { AllocationLog } from './allocation-log.ts';
import { Bells } from './bells.ts';
import { Odometer } from './odometer.ts';
import { Scheduler } from './scheduler.ts';
import type { ThreadTable } from './thread-table.ts';

/** The little operating system under a C program, as one context sees it. */
export class Kernel {
  readonly odometer: Odometer;
  readonly space: AddressSpace;
  readonly accesses: Accesses;
  readonly bells: Bells;
  readonly scheduler: Scheduler;

  constructor(
    readonly core: Core,
    readonly setup: ThreadSetup,
    readonly program: CompiledProgram,
    readonly table: ThreadTable,
    readonly allocations: AllocationLog,
    readonly context: number,
  ) {
    const odometer = (this.odometer = new Odometer(core));
    this.space = new AddressSpace(core, setup, program.image);
    this.accesses = new Accesses(core, this.space, setup.fetchAheadBlocks);
    const bells = (this.bells = new Bells(core, this.space, this.accesses));
    this.scheduler = new Scheduler({ context, setup, core, odometer, bells, table });
  }

  /** When the machine started, by the program's clock. */
  get startMs(): number {
    return this.table.node.startMs[0]!;
  }

  markStart(): void {
    const { startMs, startWallMs } = this.table.node;
    startMs[0] = performance.timeOrigin + performance.now();
    startWallMs[0] = epochWallMs();
  }

  elapsedMs(): number {
    return epochWallMs() - this.table.node.startWallMs[0]!;
  }
}
