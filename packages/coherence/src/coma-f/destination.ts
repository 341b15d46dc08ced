/**
 * Where an evicted master copy should go, by the destination rules of VSR-COMA (Diego R. Llanos
 * Ferraris, doctoral thesis, Universidad de Valladolid, 2000).
 *
 * There, every node mirrors the tags of all the others. Here the home works the same view out from
 * its directory. The view can lag, which costs a refusal and nothing else. Rules 2 and 3, a node
 * that is asking for the victim, need no ranking: the home serves any parked request first.
 */
import type { Geometry } from '../geometry.ts';
import { NOBODY, type Entry } from './directory.ts';

/** What one node has in the victim's set. */
interface Frames {
  masters: number;
  copies: number;
  reservedToRead: number;
  reservedToWrite: number;
}

function survey(set: readonly Entry[], nodes: number): Frames[] {
  const view = Array.from({ length: nodes }, () => ({
    masters: 0,
    copies: 0,
    reservedToRead: 0,
    reservedToWrite: 0,
  }));
  for (const { state, master, sharers, requester } of set) {
    if (master !== NOBODY) view[master]!.masters++;
    for (const sharer of sharers) view[sharer]!.copies++;
    if (state === 'AwaitingHandover') view[requester]!.reservedToRead++;
    if (state === 'AwaitingAcks' && requester !== master) view[requester]!.reservedToWrite++;
  }
  return view;
}

function ruleFor(frames: Frames, heldVictim: boolean, ways: number): number {
  const { masters, copies, reservedToRead, reservedToWrite } = frames;
  if (masters + copies + reservedToRead + reservedToWrite < ways) return heldVictim ? 4 : 5;
  if (copies > 0) return 6;
  return reservedToRead > 0 ? 7 : 8;
}

/**
 * The nodes worth asking, best first: the sharers if there are any (rule 1), and otherwise those
 * with a frame that holds no master copy. Within a rule, the fewest master copies win.
 */
export function destinations(victim: Entry, set: readonly Entry[], geometry: Geometry): number[] {
  const { nodes, ways } = geometry;
  const view = survey(set, nodes);
  const byMasters = (a: number, b: number) => view[a]!.masters - view[b]!.masters;
  if (victim.sharers.length > 0) return victim.sharers.toSorted(byMasters);

  const rules = view.map((frames, node) => ruleFor(frames, node === victim.lastHolder, ways));
  // Counting on from the evicting node spreads the ties, where counting from 0 would pile them up.
  const others = Array.from({ length: nodes - 1 }, (_, step) => (victim.master + 1 + step) % nodes);
  const hopeful = others.filter(
    (node) => view[node]!.masters < ways && !victim.refusedBy.includes(node),
  );
  // A view that shows no room may only be waiting for a message. Giving up without asking anyone
  // would let a home that is itself the evictor go round for ever, and never read that message.
  if (hopeful.length === 0 && victim.refusedBy.length === 0) return others;
  return hopeful.sort((a, b) => rules[a]! - rules[b]! || byMasters(a, b));
}
