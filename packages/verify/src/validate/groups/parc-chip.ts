/** PaRC's speed, and the promise that its acknowledgement makes. */
import { PARC_PACKET_BYTES } from '@floe/fabric';
import { Random } from '@floe/machine';
import { ParcTestbed } from '../../traffic/parc-testbed.ts';
import { loneTripNs, settle, streamRate } from '../../traffic/testbed.ts';
import { group } from '../figure.ts';
import { joerg } from '../sources.ts';

export const parcChip = group({
  figures: {
    'parc.hop': {
      description: 'Each further stage of an empty butterfly',
      source: joerg('section 3.7.1'),
      published: 100,
      unit: 'ns',
      tolerance: { absolute: 10 },
      basis: 'calibrated',
    },
    'parc.rate': {
      description: 'A stream of packets through three stages, under flow control',
      source: joerg('abstract'),
      published: 800,
      unit: 'Mbit/s',
      tolerance: { percent: 5 },
      basis: 'calibrated',
    },
    'parc.acknowledgement': {
      description: 'Nothing sent after a circuit-switched packet is acknowledged arrives before it',
      source: joerg('section 2.4'),
      published: 0,
      unit: 'packets',
      tolerance: 'claim',
      basis: 'predicted',
    },
  },

  measure() {
    const tripNs = (nodes: number) => loneTripNs(new ParcTestbed({ nodes }), 0, nodes - 1);
    const packetRate = streamRate(new ParcTestbed({ nodes: 64 }), 0, 63);
    const lost = racesLost(new ParcTestbed({ nodes: 64 }));
    return {
      'parc.hop': tripNs(64) - tripNs(16),
      'parc.rate': (packetRate * PARC_PACKET_BYTES * 8) / 1e6,
      'parc.acknowledgement': { value: lost, holds: lost === 0 },
    };
  },
});

/**
 * Half of the nodes crowd the network with circuit-switched packets. As each is acknowledged, one of
 * the other half, whose way is clearer, sends a rival to the same destination.
 */
function racesLost(testbed: ParcTestbed): number {
  const races = 4000;
  const half = testbed.nodes / 2;
  const random = new Random('races');
  const arrived = new Set<number>();
  let won = 0;
  testbed.deliver = (source, _destination, stamp) => {
    if (source % 2 === 0) arrived.add(stamp);
    else if (arrived.has(stamp)) won++;
  };
  for (let stamp = 0; stamp < races; stamp++) {
    const destination = random.below(8);
    const acknowledged = () =>
      testbed.send({ source: 2 * random.below(half) + 1, destination, stamp });
    testbed.send({ source: 2 * random.below(half), destination, stamp, acknowledged });
  }
  settle(testbed);
  return races - won;
}
