/** Single messages, sent by programs through whole nodes and the network. */
import { fileURLToPath } from 'node:url';
import { group, type Figure } from '../figure.ts';
import { ang, CYCLES_PER_NS } from '../sources.ts';
import { latencyNs, modelledNs } from './voyager-runs.ts';

/** The build puts the program in a file of its own. */
const MULTICAST = fileURLToPath(new URL('./multicast.js', import.meta.url));
/** On 8 nodes, the path to the last has two more switches than that to a neighbour. */
const FAR = { nodes: 8, peer: 7, furtherHops: 2 };

const cycles = (description: string, place: string, published: number, basis: Figure['basis']) => ({
  description,
  source: ang(place),
  published,
  unit: 'cycles',
  tolerance: { percent: 5 },
  basis,
});

const latency = (kind: string, published: number) =>
  cycles(`One-way latency of the smallest ${kind} message`, 'table 5.3', published, 'calibrated');

const multicast = (kind: string, published: number) =>
  cycles(
    `Sending 80 bytes to 8 nodes as ${kind} messages`,
    'section 5.2.3',
    published,
    'predicted',
  );

export const voyagerMessages = group({
  figures: {
    'voyager.latency.express': latency('Express', 234),
    'voyager.latency.basic': latency('Basic', 328),
    'voyager.latency.tagon': latency('Express-TagOn', 414),
    'voyager.latency.hop': cycles('What each further switch adds', 'table 5.3', 18, 'calibrated'),
    'voyager.multicast.tagon': multicast('Express-TagOn', 96 + 7 * 10),
    'voyager.multicast.basic': multicast('Basic', 8 * 104),
  },

  async measure(conditions) {
    const oneWay = async (kind: string, nodes = 2, peer = 1) =>
      CYCLES_PER_NS * (await latencyNs(conditions, nodes, { kind, peer }));
    const sending = async (tagOn: boolean) =>
      CYCLES_PER_NS * (await modelledNs(conditions, MULTICAST, 9, { tagOn }));
    const express = await oneWay('express');
    return {
      'voyager.latency.express': express,
      'voyager.latency.basic': await oneWay('basic'),
      'voyager.latency.tagon': await oneWay('tagon'),
      'voyager.latency.hop':
        ((await oneWay('express', FAR.nodes, FAR.peer)) - express) / FAR.furtherHops,
      'voyager.multicast.tagon': await sending(true),
      'voyager.multicast.basic': await sending(false),
    };
  },
});
