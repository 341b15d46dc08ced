import { FrameletController } from './controller.ts';
import { mayMove, type Framelet } from './framelet.ts';
import type { TaskHost } from './host.ts';
import { Loads } from './loads.ts';
import { authorOf, hasReturnAddress, loadIn, type TaskMessage } from './messages.ts';
import { policies, type Choice, type SchedulingPolicy, type View } from './policies.ts';
import type { FrameletTable } from './table.ts';

export interface Scheduling {
  scheduling: SchedulingPolicy;
  /** A node with more ready framelets than this tries to give some away. */
  shedAbove: number;
}

/** Schedules by moving framelets: it watches the loads, and evicts what its policy chooses. */
export class TaskScheduler {
  readonly controller: FrameletController;
  private readonly view: View;

  constructor(
    host: TaskHost,
    private readonly settings: Scheduling,
    draw: View['draw'],
    table?: FrameletTable,
  ) {
    this.controller = new FrameletController(host, table);
    const loads = new Loads(host.node, host.columns.nodes);
    this.view = {
      host,
      loads,
      ready: this.controller.store.ready,
      shedAbove: settings.shedAbove,
      draw,
    };
  }

  take(): Framelet | undefined {
    const framelet = this.controller.take();
    if (framelet) this.view.loads.executed();
    return framelet;
  }

  receive(message: TaskMessage, nowNs: number): void {
    const { controller, view } = this;
    const { kind, block: id } = message;
    const author = authorOf(message);
    view.loads.hear(author, loadIn(message));
    const departure = controller.store.find(id)?.departure;
    if (departure && (kind === 'InjectAck' || kind === 'InjectNack'))
      view.loads.answered(departure.to);
    controller.receive(message, nowNs);
    if (hasReturnAddress(message) && author !== view.host.node) this.attract(id, author);
  }

  /** Call after each event, once an idle processor has had the chance to `take`. */
  shed(): void {
    const { controller, view, settings } = this;
    const policy = policies[settings.scheduling];
    for (let choice; view.ready.length > settings.shedAbove && (choice = policy.forLoad(view));)
      this.evict(choice, 'shedForLoad');
    for (let victim, choice; (victim = controller.store.victim());) {
      if (!(choice = policy.forRoom(view, victim))) break;
      this.evict(choice, 'shedForRoom');
    }
  }

  private attract(id: number, sender: number): void {
    const { view, settings } = this;
    const framelet = this.controller.store.find(id);
    if (!framelet || !mayMove(framelet) || !view.loads.isOpen(sender)) return;
    if (policies[settings.scheduling].attracts(view, framelet, sender))
      this.evict({ framelet, to: sender, by: 'Inject' }, 'attracted');
  }

  private evict(choice: Choice, cause: 'attracted' | 'shedForLoad' | 'shedForRoom'): void {
    this.view.host.counters[cause]++;
    this.view.loads.sent(choice.to);
    this.controller.evict(choice.framelet.id, choice);
  }
}
