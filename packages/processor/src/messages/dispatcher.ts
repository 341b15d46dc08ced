import { describeThrown } from '../program.ts';
import { Random } from '../random.ts';
import type { ThreadSetup } from '../setup.ts';
import { DispatchCount } from '../tally.ts';
import type { Interrupts } from '../thread/caller.ts';
import type { Core } from '../thread/core.ts';
import type { Composed, Dispatch, HandlerEnd } from './calls.ts';
import { Cells } from './cells.ts';
import { DeliveryModel } from './delivery.ts';

const MOST_WARNINGS = 10;

/**
 * Runs handlers as transactions: their writes to cells and their sends take effect together, or,
 * after a squash or an exception, not at all.
 *
 * Under an engine with no global clock, the processor may be far ahead of a message or far behind.
 * So a handler runs at its message's time, and the program is charged only for how long it took.
 */
export class Dispatcher implements Interrupts {
  readonly cells: Cells;
  /** What the handler that is running has sent. */
  sends: Composed[] | undefined;
  commits = 0;
  lastEndNs = 0;
  private readonly delivery: DeliveryModel;
  private readonly random: Random;
  /** The part of a handler's time in which it only caught up with a cell. */
  private skippedNs = 0;
  private polls: number;
  private warnings = 0;

  /** `handle` finds the message's handler and calls it. */
  constructor(
    private readonly core: Core,
    private readonly setup: ThreadSetup,
    cells: number,
    private readonly handle: (dispatch: Dispatch) => void,
  ) {
    this.delivery = new DeliveryModel(setup.delivery, setup.costs.messages);
    this.random = new Random(setup.seed, 'squash', setup.node);
    this.polls = this.delivery.pollsBy(core.nowNs());
    this.cells = new Cells(cells, {
      nowNs: () => core.nowNs(),
      catchUp: (timeNs) => {
        this.skippedNs += Math.max(0, timeNs - core.nowNs());
        core.catchUp(timeNs);
      },
    });
  }

  countPolls(working: boolean): void {
    const { core, delivery } = this;
    const polls = Math.max(0, delivery.pollsBy(core.nowNs()) - this.polls);
    this.polls += polls;
    if (!core.mailbox.interruptsEnabled) return;
    this.count('polls', polls);
    if (!working) return;
    this.count('dispatchOverheadNs', polls * delivery.overheadNs);
    core.spend(polls * delivery.overheadNs);
    this.polls = delivery.pollsBy(core.nowNs());
  }

  serve(dispatch: Dispatch): HandlerEnd {
    const { core, delivery, cells } = this;
    const { deterministic, squash } = this.setup;
    const ownNs = core.nowNs();
    const startNs = delivery.startNs(dispatch.arrivalNs, deterministic ? ownNs : 0);
    const sends: Composed[] = (this.sends = []);
    this.skippedNs = 0;
    cells.hold();
    core.setClock(startNs);
    const failure = core.caller.asHandler(() => this.handle(dispatch));
    const endNs = core.nowNs();
    const tookNs = delivery.overheadNs + endNs - startNs - this.skippedNs;
    this.sends = undefined;
    core.setClock(deterministic ? endNs : ownNs + tookNs);
    this.count('dispatchOverheadNs', delivery.overheadNs);

    const squashed = squash > 0 && this.random.fraction() < squash;
    if (squashed || failure) cells.discard();
    else cells.commit(endNs);
    if (squashed) {
      this.count('replays', 1);
      return null;
    }
    this.commits++;
    this.lastEndNs = endNs;
    this.count('dispatches', 1);
    this.count('dispatchLatencyNs', startNs - dispatch.arrivalNs);
    if (!failure) return sends;
    this.report(dispatch, failure.thrown);
    return [];
  }

  /** The message is used up, and the node lives on. */
  private report({ type, words }: Dispatch, thrown: unknown): void {
    this.count('handlerErrors', 1);
    if (++this.warnings > MOST_WARNINGS) return;
    const what = type === 0 ? `reply ${words[1]}` : `request ${type} from n${words[1]! >>> 24}`;
    const text = `floe: n${this.setup.node} could not handle ${what}: ${describeThrown(thrown).message}\n`;
    this.core.caller.asHandler(() =>
      this.core.caller.note({ kind: 'print', stream: 'stderr', text }),
    );
  }

  private count(name: keyof typeof DispatchCount, amount: number): void {
    this.core.memory.tally[DispatchCount[name]]! += amount;
  }
}
