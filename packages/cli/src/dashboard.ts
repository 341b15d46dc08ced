/** What the launcher needs for its dashboard, from the packages that it may not import. */
import type { DashboardPages, BuiltInJobs } from '@floe/cluster';
import { at, configure, oneOf, protocols, readSettings } from '@floe/machine';
import { dashboardPage } from '@floe/report';
import { workloads } from '@floe/workloads';
import { prepareJob } from './prepare-job.ts';
import { runReport } from './run-report.ts';

/** A person needs longer than a fault plan does to mend what is broken. */
const PATIENCE = { name: 'unreachable-after', text: '1m', where: 'the dashboard' };

export const dashboardPages: DashboardPages = {
  page: dashboardPage,
  report: (result) => runReport(result, 'result.json'),
};

/** A page can name a built-in workload, and never a file. */
export const builtInJobs = (signal: AbortSignal): BuiltInJobs => ({
  menu: {
    workloads: workloads.map(({ name, description, params }) => ({ name, description, params })),
    protocols: protocols.map(({ name }) => name),
  },
  async prepare({ workload, nodes, protocol, params }) {
    const names = workloads.map(({ name }) => name);
    const program = at('workload', () => oneOf(workload, names, 'workload'));
    const settings = readSettings([
      { name: 'nodes', text: nodes, where: 'nodes' },
      { name: 'protocol', text: protocol, where: 'protocol' },
      PATIENCE,
    ]);
    const given = params.map((param) => ({ ...param, where: param.name }));
    return prepareJob(program, given, configure(settings), signal);
  },
});
