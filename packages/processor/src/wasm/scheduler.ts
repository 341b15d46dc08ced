/**
 * Shares a node's one processor among its threads, round-robin.
 *
 * Each thread needs a stack of the host's, and so a worker: a context. One context has the
 * processor at a time, and hands it straight to the next, so the controller never knows of them.
 */
import type { Watch } from '../mailbox.ts';
import type { ThreadSetup } from '../setup.ts';
import { epochWallMs } from '../thread/clocks.ts';
import type { Core } from '../thread/core.ts';
import type { Bells } from './bells.ts';
import type { Odometer } from './odometer.ts';
import { State, WAITS, type ThreadTable } from './thread-table.ts';

/** A time slice, in instructions and accesses. A switch costs the host about a tenth of it. */
const SLICE_WORK = 2 ** 20;
/** So that a thread that does little but miss also uses up its slice. */
const WORK_PER_MISS = 2 ** 12;

export interface SchedulerParts {
  context: number;
  setup: ThreadSetup;
  core: Core;
  odometer: Odometer;
  bells: Bells;
  table: ThreadTable;
}

export interface Sleep {
  bell: number;
  rings: number;
  forMs: number;
  wait: number;
  object: number;
}

/** What an idle processor's time is put down to, given what its threads wait for. */
function headingOf(waits: readonly number[]) {
  const kinds = waits.map((wait) => WAITS[wait]!);
  if (kinds.includes('barrier')) return 'barriers';
  return kinds.some((kind) => kind === 'mutex' || kind.endsWith('lock')) ? 'locks' : 'waiting';
}

export class Scheduler {
  private sliceEnd = 0;

  constructor(private readonly parts: SchedulerParts) {}

  /** A safepoint. A thread that has just been woken does not wait for the slice to end. */
  poll(): void {
    const { core } = this.parts;
    if (core.left < core.floor[0]!) core.poll();
    if (this.wakeSleepers() || this.progress() >= this.sliceEnd) this.reschedule();
  }

  /** Returns once the bell has rung or the time is up. */
  sleep({ bell, rings, forMs, wait, object }: Sleep): void {
    const { context, table } = this.parts;
    const { of } = table;
    of.bell[context] = bell;
    of.rings[context] = rings;
    of.deadlineMs[context] = forMs === Infinity ? forMs : this.nowMs() + forMs;
    of.wait[context] = wait;
    of.object[context] = object;
    of.state[context] = State.Asleep;
    this.reschedule();
  }

  /** Returns once this context has a new thread to run. */
  vacate(): void {
    this.parts.table.of.state[this.parts.context] = State.Vacant;
    this.reschedule();
  }

  /** Gives every other thread that is ready its turn. */
  yield(): void {
    const { core } = this.parts;
    if (core.left < core.floor[0]!) core.poll();
    this.reschedule();
  }

  private reschedule(): void {
    const { context, core, table } = this.parts;
    let next = this.choose();
    for (; next === undefined; next = this.choose()) this.idle();
    if (next !== context) {
      table.node.clockNs[0] = core.nowNs();
      table.giveTurn(next);
      return this.awaitTurn();
    }
    this.beginSlice();
  }

  awaitTurn(): void {
    const { context, core, table } = this.parts;
    table.awaitTurn(context);
    core.takeOver(table.node.clockNs[0]!);
    this.beginSlice();
  }

  private beginSlice(): void {
    const { context, core, table } = this.parts;
    core.timed(headingOf([table.of.wait[context]!]), () =>
      core.catchUp(table.of.notBeforeNs[context]!),
    );
    this.sliceEnd = this.progress() + SLICE_WORK;
  }

  private choose(): number | undefined {
    const { context, table } = this.parts;
    this.wakeSleepers();
    this.admitOne();
    for (let step = 1; step <= table.contexts; step++) {
      const candidate = (context + step) % table.contexts;
      if (table.of.state[candidate] === State.Ready) return candidate;
    }
    return undefined;
  }

  /** Says whether there is a thread to run that there was not before. */
  private wakeSleepers(): boolean {
    const { bells, table } = this.parts;
    const { of } = table;
    let woken = this.checkInbox();
    for (let context = 0; context < table.contexts; context++) {
      if (of.state[context] !== State.Asleep) continue;
      const heardNs = bells.heardNs(of.bell[context]!, of.rings[context]!);
      const deadlineMs = of.deadlineMs[context]!;
      if (heardNs === undefined && (deadlineMs === Infinity || this.nowMs() < deadlineMs)) continue;
      of.state[context] = State.Ready;
      of.notBeforeNs[context] = heardNs ?? 0;
      woken = true;
    }
    return woken;
  }

  private checkInbox(): boolean {
    const { bells, core, setup, table } = this.parts;
    const { inboxRings, arrived } = table.node;
    const heardNs = bells.heardNs(bells.inboxOf(setup.node), inboxRings[0]!);
    if (heardNs === undefined) return false;
    core.timed('waiting', () => core.catchUp(heardNs));
    const { launches, rings } = bells.collect(setup.node);
    inboxRings[0] = rings;
    for (const launch of launches) table.arrivals[arrived[0]!++ % table.arrivals.length] = launch;
    return true;
  }

  /** One at a time, so that a burst of short threads can share a context. */
  private admitOne(): void {
    const { table } = this.parts;
    const { admitted, arrived } = table.node;
    if (admitted[0] === arrived[0]) return;
    const context = this.vacantContext();
    table.of.launch[context] = table.arrivals[admitted[0]!++ % table.arrivals.length]!;
    table.of.notBeforeNs[context] = 0;
    table.of.state[context] = State.Ready;
  }

  private vacantContext(): number {
    const { context: own, core, setup, table } = this.parts;
    if (table.of.state[own] === State.Vacant) return own;
    const context = table.of.state.indexOf(State.Vacant);
    if (context < table.contexts) return context;
    table.node.contexts[0]!++;
    core.caller.note({ kind: 'context' });
    // A worker takes long to start, and other nodes should not wait for that. A simulation does.
    while (!table.awaitBoot(context, 1)) if (!setup.deterministic) core.poll();
    return context;
  }

  private idle(): void {
    const { bells, core, setup, table } = this.parts;
    const { of } = table;
    const watches = new Map([[bells.inboxOf(setup.node), table.node.inboxRings[0]!]]);
    const waits: number[] = [];
    let deadlineMs = Infinity;
    for (let context = 0; context < table.contexts; context++) {
      if (of.state[context] !== State.Asleep) continue;
      // Two threads that expect different counts cannot both be right, so one is due to wake.
      if ((watches.get(of.bell[context]!) ?? of.rings[context]) !== of.rings[context]) return;
      watches.set(of.bell[context]!, of.rings[context]!);
      waits.push(of.wait[context]!);
      deadlineMs = Math.min(deadlineMs, of.deadlineMs[context]!);
    }
    const list = [...watches].map(([block, word]): Watch => ({ block, word }));
    core.timed(headingOf(waits), () => core.sleep(list, 'threads', deadlineMs - this.nowMs()));
  }

  private progress(): number {
    return this.parts.odometer.work + WORK_PER_MISS * this.parts.core.stalls;
  }

  private nowMs(): number {
    const { core, setup } = this.parts;
    return setup.deterministic ? core.nowNs() / 1e6 : epochWallMs();
  }
}
