import { CarriedTime, NodeMember, type Scheduler } from '@floe/machine';
import type { Role } from './role.ts';

/** A tick of the transport's timer. */
const TICK_MS = 4;

/** The program's thread runs beside the main thread, as the host sees fit. */
const freely: Scheduler = {
  deterministic: false,
  run(mailbox, answer, called) {
    answer();
    mailbox.onCall(called);
  },
};

export const nodeRole: Role = {
  listens: false,
  createMember(name, job, topology, notify) {
    const { nodes, costs } = job.config;
    const timebase = new CarriedTime(nodes, costs, (action) => setTimeout(action, TICK_MS));
    return new NodeMember(topology.nodes.indexOf(name), job, {
      timebase,
      scheduler: freely,
      notify,
    });
  },
};
