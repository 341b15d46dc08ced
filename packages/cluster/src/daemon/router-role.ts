import { RouterMember } from '@floe/machine';
import type { Role } from './role.ts';

export const routerRole: Role = {
  listens: true,
  createMember(name, job, topology, notify) {
    return new RouterMember(
      topology.switches.find((plan) => plan.name === name)!,
      job.config,
      notify,
    );
  },
};
