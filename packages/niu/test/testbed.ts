/** NIUs on a simulated fat tree, with no processors: a test plays the software. */
import { ArcticSwitch, fatTree } from '@floe/fabric';
import { defaultCosts, niuCosts } from '../../machine/src/costs.ts';
import { Network } from '../../sim/src/network.ts';
import { Simulation } from '../../sim/src/simulation.ts';
import { Niu } from '../src/niu.ts';
import { bytesOf, wordsOf } from '../src/queues/formats.ts';

export const express = (number) => ({ kind: 'express', number });
export const basic = (number) => ({ kind: 'basic', number });
export const range = (length) => Array.from({ length }, (_, index) => index);

export function testbed(nodes, { buffers = 256, delayNs = () => 0 } = {}) {
  const simulation = new Simulation(defaultCosts);
  const { events } = simulation;
  const topology = fatTree(nodes);
  const network = new Network(simulation, topology, { costs: defaultCosts, buffers, delayNs });
  const nius = topology.nodes.map((name, node) => {
    const reach = {
      paths: (peer) => topology.paths(node, peer),
      patienceMs: Infinity,
      silent() {},
    };
    const costs = niuCosts(defaultCosts);
    const niu = new Niu({ node, nodes, buffers, costs, timebase: simulation, reach });
    network.add(name, [niu.transport]);
    return niu;
  });
  const chips = {};
  for (const { name, ports } of topology.switches)
    network.add(name, (chips[name] = new ArcticSwitch(ports, buffers)).ports);
  network.inflict();

  return {
    nius,
    chips,
    events,
    /** Lets that much modelled time pass. */
    run(forNs = 1e6) {
      let over = false;
      events.at(events.nowNs + forNs, () => (over = true));
      while (!over) events.step();
    },
    /** Says whether there was room. */
    post: (node, queue, destination, words, more = {}) =>
      nius[node].queues.open(queue).outbox.post({
        destination,
        bytes: bytesOf(Int32Array.from(words)),
        requester: node,
        readyNs: events.nowNs,
        ...more,
      }),
    /** Empties a ring, and returns each message as its source followed by its words. */
    drain(node, queue) {
      const { inbox } = nius[node].queues.open(queue);
      const messages = [];
      for (let next; (next = inbox.take(events.nowNs));)
        messages.push([next.source, ...wordsOf(next.bytes)]);
      return messages;
    },
  };
}
