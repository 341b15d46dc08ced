/** StarT-Voyager's access checks, which `s-coma` and `cc-numa` set up in different ways. */
import type { Need, Permission } from '../attraction-memory.ts';
import { runCell } from '../table.ts';
import type { ApprovalEvent, ApprovalState, ApprovalTable } from './approval-table.ts';
import { permissionIn, type LineState } from './line-table.ts';
import type { Line } from './lines.ts';
import type { Access, Site, SiteParts } from './site.ts';

/** What firmware writes in a line's state bits. The hardware gives them no meaning of its own. */
type StateBits = 0 | 1 | 2;

/** Firmware sets the bits while a request is on its way, since the register holds the access off. */
const bitsFor: Readonly<Record<LineState, StateBits>> = {
  Invalid: 0,
  Shared: 1,
  Modified: 2,
  AwaitingShared: 1,
  AwaitingModified: 2,
  AwaitingResume: 0,
  WritingBack: 0,
};

/** The response table of Snooped Space, which DRAM backs. In Serviced Space, everything needs approval. */
const snoopedResponses: Readonly<Record<StateBits, Record<Need, 'Ignore' | 'Approve'>>> = {
  0: { read: 'Approve', write: 'Approve' },
  1: { read: 'Ignore', write: 'Approve' },
  2: { read: 'Ignore', write: 'Ignore' },
};

/** Where a node keeps the lines of other homes. Its own are always in Snooped Space. */
export interface RemoteStore {
  readonly space: 'Snooped' | 'Serviced';
  /** Begins to make room, if need be, and says whether there is. No line is outstanding. */
  makeRoomFor(block: number): boolean;
  lineChanged(line: Line): void;
}

export interface Register {
  state: ApprovalState;
  /** The access's block, unless the register is free. */
  block: number;
}

export interface BusSetup {
  table: ApprovalTable;
  /** Whether an address in the register counts for more than the response table. */
  registerOverrides: boolean;
}

const FREE: Register = { state: 'Free', block: -1 };

export class BusInterface<SavedStore> implements Site<SavedBus<SavedStore>> {
  private register: Register;

  constructor(
    private readonly parts: SiteParts,
    private readonly setup: BusSetup,
    private readonly store: RemoteStore & { save(): SavedStore },
    register: Register = FREE,
  ) {
    this.register = register;
  }

  admits({ block, need }: Access): boolean {
    return this.register.state !== 'Pending' && this.parts.lines.allows(block, need);
  }

  pursue({ block, need }: Access): void {
    const { lines } = this.parts;
    this.fire(block, 'Access');
    if (lines.outstanding > 0) return;
    if (lines.allows(block, need)) {
      this.fire(block, this.isSnooped(block) ? 'LineInDram' : 'LineInSram');
      this.protect(lines.find(block)!);
    } else if (this.parts.isLocal(block) || this.store.makeRoomFor(block)) lines.miss(block, need);
  }

  complete({ block }: Access): void {
    if (this.register.state === 'Ready') this.fire(block, 'Complete');
  }

  lineChanged(line: Line): void {
    if (!this.parts.isLocal(line.block)) this.store.lineChanged(line);
    this.protect(line);
  }

  save(): SavedBus<SavedStore> {
    return { register: this.register, store: this.store.save() };
  }

  private isSnooped(block: number): boolean {
    return this.store.space === 'Snooped' || this.parts.isLocal(block);
  }

  private protect(line: Line): void {
    this.parts.host.frames.protect(line.block, line.frame, this.permissionFor(line));
  }

  /** What the processor can do without the service processor. */
  private permissionFor({ block, state }: Line): Permission {
    const { register, setup } = this;
    if (setup.registerOverrides && register.state === 'Pending' && register.block === block)
      return 'none';
    // Only what hits in the processor's cache stays off the bus.
    if (!this.isSnooped(block)) return permissionIn[state];
    const { read, write } = snoopedResponses[bitsFor[state]];
    if (write === 'Ignore') return 'write';
    return read === 'Ignore' ? 'read' : 'none';
  }

  private fire(block: number, event: ApprovalEvent): void {
    const { host } = this.parts;
    const subject = { block, state: this.register.state };
    const state = runCell(this.setup.table, subject, event, host, host.observe)!;
    this.register = state === 'Free' ? FREE : { state, block };
  }
}

export interface SavedBus<SavedStore> {
  register: Register;
  store: SavedStore;
}
