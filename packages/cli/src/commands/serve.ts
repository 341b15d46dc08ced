import { LOOPBACK, serve as runService } from '@floe/cluster';
import { configure, readSettings } from '@floe/machine';
import type { Command } from '../command.ts';
import { builtInJobs, dashboardPages } from '../dashboard.ts';
import { ExitStatus } from '../exit-status.ts';
import { givenIn, integerIn, machineFlags, textFlag, textOf } from '../flags.ts';
import { interruption } from '../interruption.ts';
import { LAUNCHER_PORT } from '../manifests/services.ts';
import { prepareJob } from '../prepare-job.ts';

const OPTIONS = ['nodes', 'router-processes'] as const;

export const serve: Command = {
  usage: 'serve',
  description: 'Be the launcher of a standing cluster',

  declare: (parser) =>
    parser
      .options({
        ...machineFlags(OPTIONS),
        host: textFlag(
          'The address to listen on. Whoever reaches it with the token can run code',
          LOOPBACK,
        ),
        port: textFlag(
          'The port for daemons, clients, the dashboard, /healthz and /metrics',
          String(LAUNCHER_PORT),
        ),
        local: { type: 'boolean', description: 'Start the daemons too, on this host' },
        demo: textFlag('A program to run once, when the whole machine has joined'),
      })
      .epilogue('The token comes from FLOE_TOKEN or FLOE_TOKEN_FILE. Given neither, it makes one.')
      .example('$0 serve --nodes 4 --local', ''),

  async execute(flags) {
    const signal = interruption();
    const config = configure(readSettings(givenIn(flags, OPTIONS)));
    const demo = textOf(flags, 'demo');
    await runService({
      nodes: config.nodes,
      routerProcesses: config.routerProcesses,
      host: textOf(flags, 'host') ?? LOOPBACK,
      port: integerIn(flags, 'port', 0, 65_535) ?? LAUNCHER_PORT,
      local: flags.local === true,
      demonstration: demo === undefined ? undefined : await prepareJob(demo, [], config, signal),
      dashboardPages,
      builtInJobs: builtInJobs(signal),
      signal,
    });
    return ExitStatus.pass;
  },
};
