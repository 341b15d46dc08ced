import { ProtocolError, runCell } from '../table.ts';
import { refuse, type Move, type Occasion, type Site } from './actions.ts';
import { isReady, RESULT, type Effects, type Framelet } from './framelet.ts';
import { nameOfFramelet, type TaskHost } from './host.ts';
import { frameletIn, operandIn, type TaskMessage } from './messages.ts';
import { FrameletStore } from './store.ts';
import { frameletTable, type FrameletEvent, type FrameletState } from './table.ts';
import { Whereabouts, type Post, type SavedWhereabouts } from './whereabouts.ts';

export interface SavedTasks {
  framelets: Framelet[];
  whereabouts: SavedWhereabouts;
}

/**
 * One node's part of ECOLI: it keeps framelets, delivers their operands and moves them safely.
 * When and where they move is for a `TaskScheduler` to say. It does no I/O and reads no clock.
 */
export class FrameletController {
  readonly store: FrameletStore;
  private readonly site: Site;

  constructor(
    private readonly host: TaskHost,
    private readonly table = frameletTable,
    saved?: SavedTasks,
  ) {
    const store = (this.store = new FrameletStore(host));
    const whereabouts = new Whereabouts(host, this.post, saved?.whereabouts);
    this.site = { host, store, whereabouts, post: this.post };
    for (const framelet of structuredClone(saved?.framelets ?? [])) {
      store.add(framelet);
      if (framelet.departure) store.withdraw(framelet);
    }
  }

  /** Carries out what an execution on this node has asked for. */
  commit({ created, applied }: Effects, nowNs: number): void {
    for (const creation of created) {
      const framelet = { ...creation, moves: 0, settled: false, touchedNs: nowNs };
      this.fire(creation.id, 'Create', { framelet });
    }
    for (const operand of applied) {
      const isHere = this.stateOf(operand.id) === 'Exclusive';
      this.host.counters[isHere ? 'localApplies' : 'remoteApplies']++;
      this.fire(operand.id, 'LocalApply', { operand, nowNs });
    }
  }

  /** Gives the processor a ready framelet, of which the machine then keeps nothing. */
  take(): Framelet | undefined {
    const framelet = this.store.next();
    if (!framelet) return undefined;
    if (framelet.thread !== RESULT) this.host.counters.executions++;
    this.fire(framelet.id, 'Run', {});
    return framelet;
  }

  evict(id: number, move: Move): void {
    this.fire(id, 'Evict', { move });
  }

  receive(message: TaskMessage, nowNs: number): void {
    const { kind, block: id } = message;
    switch (kind) {
      case 'Apply':
        return this.fire(id, 'RemoteApply', { message, operand: operandIn(message), nowNs });
      case 'Seek':
        return this.seek(message, nowNs);
      case 'Inject':
      case 'Offer':
        return this.admit(message, nowNs);
      case 'InjectAck':
      case 'InjectNack':
        this.host.counters[kind === 'InjectAck' ? 'migrations' : 'refused']++;
        return this.fire(id, kind, { message, nowNs });
      case 'Moved':
      case 'MovedAck':
      case 'Filled':
        return this.site.whereabouts.receive(message);
    }
  }

  stateOf(id: number): FrameletState {
    const framelet = this.store.find(id);
    if (!framelet) return 'Invalid';
    return framelet.departure ? 'Leaving' : 'Exclusive';
  }

  /** A line about each of the newest framelets that lack operands. The others often wait for those. */
  unfilled(most: number): string[] {
    const waiting = this.store.all().filter((framelet) => !isReady(framelet));
    const lines = waiting.slice(-most).map((framelet) => {
      const name = nameOfFramelet(this.host, framelet);
      if (framelet.thread === RESULT) return `${name} has not come`;
      const slots = framelet.operands.flatMap((value, slot) => (value ? [] : slot));
      return `${name} lacks ${slots.length > 1 ? 'slots' : 'slot'} ${slots.join(', ')}`;
    });
    const others = waiting.length - lines.length;
    return [...lines.reverse(), ...(others > 0 ? [`${others} more lack operands`] : [])];
  }

  /** The whole state as plain data, but for the order of the ready queue. */
  save(): SavedTasks {
    const framelets = this.store.all().sort((a, b) => a.id - b.id);
    return { framelets, whereabouts: this.site.whereabouts.save() };
  }

  /** It is passed on only once, so it cannot chase a block for ever. */
  private seek(message: TaskMessage, nowNs: number): void {
    const { host, site } = this;
    const owner = host.locate(frameletIn(message, nowNs).near) ?? host.node;
    if (owner === host.node) this.admit(message, nowNs);
    else if (owner === message.requester) refuse({ site, message });
    else host.send({ ...message, kind: 'Inject', source: host.node, destination: owner }, 0);
  }

  private admit(message: TaskMessage, nowNs: number): void {
    const isBusy = message.kind === 'Offer' && this.store.ready.length > 0;
    const event = !isBusy && this.store.hasRoomFor(message.block) ? 'Inject' : 'InjectUnwanted';
    this.fire(message.block, event, { message, framelet: frameletIn(message, nowNs) });
  }

  /** A framelet's state is not kept apart from the store, so the two are checked against each other. */
  private fire(id: number, event: FrameletEvent, details: Omit<Occasion, 'site'>): void {
    const occasion = { site: this.site, framelet: this.store.find(id), ...details };
    const subject = { block: id, state: this.stateOf(id) };
    const next = runCell(this.table, subject, event, occasion, this.host.observe);
    if (next !== this.stateOf(id))
      throw new ProtocolError(`${event} left frame ${id} ${this.stateOf(id)}, and not ${next}`);
  }

  private readonly post: Post = (kind, destination, id, body = {}, requester = this.host.node) => {
    const { host, store } = this;
    const fields = [store.ready.length, ...(body.fields ?? [])];
    // What carries a framelet, or an operand that waited with one, cannot leave before that came.
    const notBeforeNs = body.data ? (store.find(id)?.touchedNs ?? 0) : 0;
    host.send(
      { kind, source: host.node, destination, block: id, requester, fields, data: body.data },
      notBeforeNs,
    );
  };
}
