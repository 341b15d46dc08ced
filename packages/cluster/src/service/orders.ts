import { InputError, type Menu, type Order, type RunRequest } from '@floe/machine';
import type { DashboardOptions } from '../dashboard/dashboard.ts';
import type { JobQueue } from './job-queue.ts';

/** Makes jobs of the built-in workloads, which this package does not know. */
export interface BuiltInJobs {
  menu: Menu;
  prepare(order: Order): Promise<Pick<RunRequest, 'job' | 'regions'>>;
}

/** Puts what pages order in the queue. Preparing a job takes a thread, so one is done at a time. */
export function takeOrders(
  builtIns: BuiltInJobs,
  queue: () => JobQueue,
): NonNullable<DashboardOptions['orders']> {
  let busy = false;
  return {
    menu: builtIns.menu,
    async start(order) {
      if (busy) throw new InputError('another job is being prepared; try again');
      busy = true;
      const { job, regions } = await builtIns.prepare(order).finally(() => (busy = false));
      const objection = queue().objectionTo(job);
      if (objection !== undefined) throw new InputError(objection);
      queue().runUnattended({ job, regions });
    },
  };
}
