import type { Job, Member, Notice, Topology } from '@floe/machine';

/** What makes a daemon a node or a router. */
export interface Role {
  /** A link is dialled from its lower end, so only routers listen. */
  listens: boolean;
  createMember(
    name: string,
    job: Job,
    topology: Topology,
    notify: (notice: Notice) => void,
  ): Member;
}
