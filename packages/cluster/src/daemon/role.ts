import type { Job, Member, Notice, Timer, Topology } from '@floe/machine';

export interface Surroundings {
  topology: Topology;
  timer: Timer;
  notify: (notice: Notice) => void;
}

/** What makes a daemon a node or a router. */
export interface Role {
  /** A link is dialled from its lower end, so only routers listen. */
  listens: boolean;
  createMember(name: string, job: Job, surroundings: Surroundings): Member;
}
