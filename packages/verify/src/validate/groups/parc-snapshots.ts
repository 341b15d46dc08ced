/**
 * Joerg's best case for each way of reading the buffers: the share of outputs that can start a
 * packet, when every buffer has just been filled with one for a random output.
 */
import { encodeParcPacket, PARC_BUFFERS, ParcSwitch, type Sender } from '@floe/fabric';
import { Random } from '@floe/machine';
import { EventQueue } from '@floe/sim';
import { settle } from '../../traffic/testbed.ts';
import { group, type Figure } from '../figure.ts';
import { joerg } from '../sources.ts';

/** Enough for a standard error below 0.0005. */
const SNAPSHOTS = 120_000;
const PORTS = 4;

/** Which of an input's packets, given as the outputs that they want, may ask to be sent. */
type Access = (wanted: number[], claimed: ReadonlySet<number>) => number[];

/** PaRC's own way. */
export const everyBuffer: Access = (wanted) => wanted;

/** The designs that Joerg rejected, in which an input sends one packet at a time. */
export const firstUnblockedOf =
  (depth: number): Access =>
  (wanted, claimed) => {
    const output = wanted.find((port, place) => place < depth && !claimed.has(port));
    return output === undefined ? [] : [output];
  };

/** Gives a real switch the packets that `access` allows, and counts the outputs that start at once. */
export function snapshotUtilisation(access: Access, snapshots = SNAPSHOTS): number {
  const events = new EventQueue();
  const chip = new ParcSwitch(events);
  const random = new Random('snapshots');
  const packets = chip.outputs.map((_, route) => encodeParcPacket({ route }));
  let startNs = 0;
  let started = 0;
  for (const output of chip.outputs) {
    let sender: Sender;
    output.connect({
      buffers: 1,
      attach: (upstream) => (sender = upstream),
      receive() {
        if (events.nowNs === startNs) started++;
        sender.credit();
      },
    });
  }
  for (let snapshot = 0; snapshot < snapshots; snapshot++) {
    startNs = events.nowNs + chip.config.timing.hopNs;
    const claimed = new Set<number>();
    for (const input of chip.inputs) {
      const wanted: number[] = [];
      while (wanted.length < PARC_BUFFERS) wanted.push(random.below(PORTS));
      for (const output of access(wanted, claimed)) {
        claimed.add(output);
        input.receive(packets[output]!);
      }
    }
    settle({ events });
  }
  return started / (snapshots * PORTS);
}

const bestCase = (published: number, design: string): Figure => ({
  description: `Best-case use of the outputs, if ${design}`,
  source: joerg('section 2.2'),
  published,
  unit: 'utilisation',
  tolerance: { absolute: 0.01 },
  basis: 'predicted',
});

export const parcSnapshots = group({
  figures: {
    'parc.utilisation.fifo': bestCase(0.68, 'an input offers only its oldest packet'),
    'parc.utilisation.first-of-2': bestCase(0.8, 'an input offers the first unblocked of two'),
    'parc.utilisation.first-of-4': bestCase(0.9, 'an input offers the first unblocked of four'),
    'parc.utilisation.independent': bestCase(0.99, 'all 16 buffers can be read, as in PaRC'),
  },

  measure: () => ({
    'parc.utilisation.fifo': snapshotUtilisation(firstUnblockedOf(1)),
    'parc.utilisation.first-of-2': snapshotUtilisation(firstUnblockedOf(2)),
    'parc.utilisation.first-of-4': snapshotUtilisation(firstUnblockedOf(4)),
    'parc.utilisation.independent': snapshotUtilisation(everyBuffer),
  }),
});
