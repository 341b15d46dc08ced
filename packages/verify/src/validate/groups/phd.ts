/** What one uncontended operation costs in PHD, on the thesis's tree of 64 leaves with a fan-out of 4. */
import {
  HeapFrames,
  newCoherenceCounters,
  protocolNamed,
  type Message,
  type Need,
} from '@floe/coherence';
import { group, type Figure } from '../figure.ts';
import { wallach } from '../sources.ts';

const NODES = 64;
const FANOUT = 4;
const HEIGHTS = [1, 2, 3];
const BLOCK = 27;

interface Cost {
  messages: number;
  /** The most messages, each caused by the one before, that the processor waited for. */
  path: number;
}

/** Controllers on a network in which every message takes one step, even from a node to itself. */
function machine(): (node: number, need: Need) => Cost {
  const protocol = protocolNamed('phd', null, { fanout: FANOUT, 'local-steps': 'queued' });
  const first = <Option>(options: readonly Option[]) => options[0]!;
  const sent: Message[] = [];
  const controllers = Array.from({ length: NODES }, (_, node) =>
    protocol.createController({
      node,
      geometry: { nodes: NODES, sets: 1, ways: 1 },
      frames: new HeapFrames(4),
      blockBytes: 4,
      counters: newCoherenceCounters(protocol),
      send: (message) => sent.push(message),
      choose: first,
      draw: first,
    }),
  );
  return (node, need) => {
    const requester = controllers[node]!;
    const cost = { messages: 0, path: 0 };
    requester.request({ kind: 'access', block: BLOCK, need });
    for (let step = 1; sent.length > 0; step++) {
      for (const message of sent.splice(0)) {
        cost.messages++;
        controllers[message.destination]!.receive(message);
        if (!requester.satisfied) continue;
        cost.path = step;
        requester.release();
      }
    }
    return cost;
  };
}

/** Node 0's access to a block whose owner is as near as it can be without being below this height. */
function costAt(height: number, need: Need, everyLeafReads = false): Cost {
  const access = machine();
  const owner = FANOUT ** (height - 1);
  access(owner, 'write');
  for (let node = 0; everyLeafReads && node < FANOUT ** height; node++)
    if (node !== owner) access(node, 'read');
  return access(0, need);
}

const edgesBelow = (height: number): number =>
  height === 0 ? 0 : FANOUT * (1 + edgesBelow(height - 1));

const rows = HEIGHTS.flatMap((h) => [
  {
    id: `phd.read.messages.h${h}`,
    description: `A read that turns at height ${h}: 3h + 1`,
    published: 3 * h + 1,
    measure: () => costAt(h, 'read').messages,
  },
  {
    id: `phd.read.path.h${h}`,
    description: 'Its longest path: 2h + 1',
    published: 2 * h + 1,
    measure: () => costAt(h, 'read').path,
  },
  {
    id: `phd.write.messages.h${h}`,
    description: `A write that turns at height ${h} and takes one copy: 2h + 1 + 2e, with 2h edges locked`,
    published: 2 * h + 1 + 2 * (2 * h),
    measure: () => costAt(h, 'write').messages,
  },
  {
    id: `phd.write-all.messages.h${h}`,
    description: `The same when every leaf below has a copy, so that ${edgesBelow(h)} edges are locked`,
    published: 2 * h + 1 + 2 * edgesBelow(h),
    measure: () => costAt(h, 'write', true).messages,
  },
  {
    id: `phd.write-all.path.h${h}`,
    description: 'Its longest path: 4h',
    published: 4 * h,
    measure: () => costAt(h, 'write', true).path,
  },
]);

const exactly: Omit<Figure, 'description' | 'published'> = {
  source: wallach('section 5.1.3'),
  unit: 'messages',
  tolerance: { absolute: 0 },
  basis: 'predicted',
};

export const phd = group({
  figures: Object.fromEntries(
    rows.map(({ id, description, published }) => [id, { ...exactly, description, published }]),
  ),
  measure: () => Object.fromEntries(rows.map(({ id, measure }) => [id, measure()])),
});
