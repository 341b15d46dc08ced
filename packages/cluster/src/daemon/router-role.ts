import { RouterMember } from '@floe/machine';
import type { Role } from './role.ts';

export const routerRole: Role = {
  listens: true,
  createMember: (name, job, surroundings) => new RouterMember(name, job.config, surroundings),
};
