/** Where framelets go. The paper leaves the measure of load and the rules open, so these are ours. */
import type { Move } from './actions.ts';
import { mayMove, NOWHERE, type Framelet } from './framelet.ts';
import type { TaskHost } from './host.ts';
import type { Loads } from './loads.ts';

/** Moving a framelet across a smaller difference in load would only reverse the difference. */
const MARGIN = 2;

/** What a policy may look at. */
export interface View {
  host: TaskHost;
  loads: Loads;
  ready: readonly Framelet[];
  shedAbove: number;
  draw(nodes: readonly number[]): number;
}

export type Choice = Move & { framelet: Framelet };

interface Policy {
  /** Whether a framelet goes to the node that has just sent it an operand. */
  attracts(view: View, framelet: Framelet, sender: number): boolean;
  /** What to send away from a ready queue that is too long. */
  forLoad(view: View): Choice | undefined;
  /** Where to send the victim of a set that is too full. */
  forRoom(view: View, victim: Framelet): Choice | undefined;
}

const send = (framelet: Framelet | undefined, to: number | undefined, by: Move['by'] = 'Inject') =>
  framelet && to !== undefined ? { framelet, to, by } : undefined;

/** The next node on the way to a framelet's data. It is this node once the framelet has been sent. */
function wayToData({ host }: View, { near, settled }: Framelet): number | undefined {
  if (settled) return host.node;
  return near === NOWHERE ? undefined : host.locate(near);
}

const sdaarc: Policy = {
  attracts: (view, framelet, sender) =>
    view.ready.length - view.loads.of(sender) >= MARGIN && wayToData(view, framelet) === undefined,

  /** The oldest goes first: in a tree of calls it stands for the most work. */
  forLoad(view) {
    const { host, loads, ready } = view;
    const lightest = loads.lightest();
    if (lightest === undefined) return undefined;
    const framelet = ready.find((each) => mayMove(each) && wayToData(view, each) !== host.node);
    // All that could go are with their data, which only an idle node is worth leaving for.
    if (!framelet)
      return loads.of(lightest) === 0 && ready.length >= MARGIN
        ? send(ready.find(mayMove), lightest, 'Offer')
        : undefined;
    const way = wayToData(view, framelet);
    if (way !== undefined) return loads.isOpen(way) ? send(framelet, way, 'Seek') : undefined;
    // A node that has more than enough already would only pass it on.
    const isWanted = loads.of(lightest) <= Math.min(ready.length - MARGIN, view.shedAbove);
    return isWanted ? send(framelet, lightest) : undefined;
  },

  forRoom(view, victim) {
    const way = wayToData(view, victim);
    return way !== undefined && way !== view.host.node && view.loads.isOpen(way)
      ? send(victim, way, 'Seek')
      : send(victim, view.loads.lightest());
  },
};

function anywhere(view: View, framelet: Framelet | undefined): Choice | undefined {
  const open = view.loads.open();
  return framelet && open.length > 0 ? send(framelet, view.draw(open)) : undefined;
}

/** Sheds on the same occasions as `sdaarc`, but knows nothing of loads or data. */
const random: Policy = {
  attracts: () => false,
  forLoad: (view) => anywhere(view, view.ready.find(mayMove)),
  forRoom: anywhere,
};

const none: Policy = { attracts: () => false, forLoad: () => undefined, forRoom: () => undefined };

export const policies = { sdaarc, random, none };

export const SCHEDULING_POLICIES = ['sdaarc', 'random', 'none'] as const;
export type SchedulingPolicy = (typeof SCHEDULING_POLICIES)[number];
