/**
 * One PaRC switch in steady use, for which Joerg gives no figures. The reference is a queueing model
 * of our own, in which time passes in slots of one packet. To match it, the real switch is run with
 * no delay in a hop, and its sources keep to the slots.
 */
import { PARC_BUFFERS, PARC_TIMING } from '@floe/fabric';
import { Random } from '@floe/machine';
import { ParcTestbed } from '../../traffic/parc-testbed.ts';
import { group, type Figure } from '../figure.ts';

const SLOTS = 50_000;
const NODES = 4;
const REFERENCE =
  'Ours, and in no paper: a million slots of a queueing model of one switch with uniform traffic. ' +
  'In a slot, each input with a free buffer admits one packet, and then each output sends its oldest';

/** `load` is the chance that a node makes a packet in a slot. Waits include those at the source. */
export function runSlotted(buffers: number, load: number, slots = SLOTS) {
  const testbed = new ParcTestbed({ nodes: NODES, buffers, timing: { ...PARC_TIMING, hopNs: 0 } });
  const { events, packetNs } = testbed;
  const random = new Random('slots');
  let delivered = 0;
  let waitedSlots = 0;
  testbed.deliver = (_source, _destination, madeInSlot) => {
    delivered++;
    waitedSlots += events.nowNs / packetNs - 1 - madeInSlot;
  };
  for (let source = 0; source < NODES; source++) {
    let slot = -1;
    const taken = () => {
      do slot++;
      while (random.fraction() >= load);
      const probe = { source, destination: random.below(NODES), stamp: slot, taken };
      events.at(slot * packetNs, () => testbed.send(probe));
    };
    taken();
  }
  while (events.nowNs <= slots * packetNs && events.step());
  return { utilisation: delivered / (slots * NODES), waitSlots: waitedSlots / delivered };
}

const reference = { source: REFERENCE, ours: true, basis: 'predicted' } as const;

const saturated = (buffers: number, published: number): Figure => ({
  ...reference,
  description: `Sustained use of the outputs at full load, with buffers for ${buffers} at each input`,
  published,
  unit: 'utilisation',
  tolerance: { absolute: 0.01 },
});

const wait = (load: number, published: number): Figure => ({
  ...reference,
  description: `Mean wait at a load of ${load}, the source's queue included`,
  published,
  unit: 'slots',
  tolerance: { percent: 10 },
});

export const parcSustained = group({
  figures: {
    'parc.sustained.buffers-1': saturated(1, 0.655),
    'parc.sustained.buffers-2': saturated(2, 0.793),
    'parc.sustained.buffers-3': saturated(3, 0.854),
    'parc.sustained.buffers-4': saturated(4, 0.889),
    'parc.sustained.buffers-8': saturated(8, 0.944),
    'parc.wait.load-20': wait(0.2, 0.09),
    'parc.wait.load-50': wait(0.5, 0.38),
    'parc.wait.load-70': wait(0.7, 0.88),
    'parc.wait.load-80': wait(0.8, 1.63),
  },

  measure: () => ({
    'parc.sustained.buffers-1': runSlotted(1, 1).utilisation,
    'parc.sustained.buffers-2': runSlotted(2, 1).utilisation,
    'parc.sustained.buffers-3': runSlotted(3, 1).utilisation,
    'parc.sustained.buffers-4': runSlotted(4, 1).utilisation,
    'parc.sustained.buffers-8': runSlotted(8, 1).utilisation,
    'parc.wait.load-20': runSlotted(PARC_BUFFERS, 0.2).waitSlots,
    'parc.wait.load-50': runSlotted(PARC_BUFFERS, 0.5).waitSlots,
    'parc.wait.load-70': runSlotted(PARC_BUFFERS, 0.7).waitSlots,
    'parc.wait.load-80': runSlotted(PARC_BUFFERS, 0.8).waitSlots,
  }),
});
