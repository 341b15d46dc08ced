/** The fat tree alone, with the chip's own three buffers at each input. */
import { MAX_PACKET_BYTES, MIN_PACKET_BYTES } from '@floe/fabric';
import { Random } from '@floe/machine';
import { ARCTIC_BUFFERS, ArcticTestbed } from '../../traffic/arctic-testbed.ts';
import { loneTripNs, settle, streamRate } from '../../traffic/testbed.ts';
import { group } from '../figure.ts';
import { ang, CYCLES_PER_NS } from '../sources.ts';

const NODES = 32;
const FARTHEST = NODES - 1;
const SWITCHES_TO_FARTHEST = 7;
const DMA_PACKET = { bytes: 88, dataBytes: 64 };

export const arctic = group({
  figures: {
    'arctic.delay.switch': {
      description: 'The smallest packet through one switch',
      source: ang('table 5.4'),
      published: 56,
      unit: 'cycles',
      tolerance: { percent: 5 },
      basis: 'calibrated',
    },
    'arctic.delay.hop': {
      description: 'Each further switch, over a path of seven',
      source: ang('table 5.3'),
      published: 18,
      unit: 'cycles',
      tolerance: { percent: 5 },
      basis: 'calibrated',
    },
    'arctic.rate.link': {
      description: 'A stream of full packets through seven switches, under flow control',
      source: ang('section 5.2.1'),
      published: 140,
      unit: 'MB/s',
      tolerance: { percent: 5 },
      basis: 'calibrated',
    },
    'arctic.rate.dma': {
      description: "The network's ceiling for DMA, whose 88-byte packets carry 64 bytes of data",
      source: ang('section 5.2.1'),
      published: 102,
      unit: 'MB/s',
      tolerance: { percent: 5 },
      basis: 'calibrated',
    },
    'arctic.order': {
      description: 'Under full load, packets with a common up-route are never lost or out of order',
      source: ang('chapter 4'),
      published: 0,
      unit: 'packets',
      tolerance: 'claim',
      basis: 'predicted',
    },
  },

  measure({ costs }) {
    const tree = (packetBytes: number) =>
      new ArcticTestbed({ nodes: NODES, buffers: ARCTIC_BUFFERS, packetBytes, costs, seed: 0 });
    const cyclesTo = (node: number) => loneTripNs(tree(MIN_PACKET_BYTES), 0, node) * CYCLES_PER_NS;
    const millionsOf = (packetBytes: number) => streamRate(tree(packetBytes), 0, FARTHEST) / 1e6;
    const astray = lostOrOvertaken(tree(MAX_PACKET_BYTES));
    return {
      'arctic.delay.switch': cyclesTo(1),
      'arctic.delay.hop': (cyclesTo(FARTHEST) - cyclesTo(1)) / (SWITCHES_TO_FARTHEST - 1),
      'arctic.rate.link': millionsOf(MAX_PACKET_BYTES) * MAX_PACKET_BYTES,
      'arctic.rate.dma': millionsOf(DMA_PACKET.bytes) * DMA_PACKET.dataBytes,
      'arctic.order': { value: astray, holds: astray === 0 },
    };
  },
});

/** Every node sends bursts to others at random, on an up-route of its own. */
function lostOrOvertaken(testbed: ArcticTestbed): number {
  const [packetsEach, burst] = [256, 8];
  const random = new Random('order');
  const latest = new Array<number>(NODES * NODES).fill(-1);
  let inOrder = 0;
  testbed.deliver = (source, destination, stamp) => {
    const pair = source * NODES + destination;
    if (stamp <= latest[pair]!) return;
    latest[pair] = stamp;
    inOrder++;
  };
  for (let source = 0; source < NODES; source++) {
    for (let stamp = 0, destination = 0; stamp < packetsEach; stamp++) {
      if (stamp % burst === 0) destination = random.below(NODES);
      testbed.send({ source, destination, stamp, uproute: source });
    }
  }
  settle(testbed);
  return NODES * packetsEach - inOrder;
}
