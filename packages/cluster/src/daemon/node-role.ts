import { CarriedTime, createNode, type Scheduler } from '@floe/machine';
import type { Role } from './role.ts';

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
  createMember(name, job, { topology, timer, notify }) {
    const timebase = new CarriedTime(job.config.nodes, job.config.costs, timer);
    return createNode(topology.nodes.indexOf(name), job, {
      topology,
      timebase,
      scheduler: freely,
      notify,
    });
  },
};
