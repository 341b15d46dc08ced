import { placeMembers } from '@floe/cluster';
import type { Config } from '@floe/machine';
import {
  HEALTH_PORT,
  LAUNCHER_PORT,
  launcherCommand,
  nodeCommand,
  routerCommand,
  toYaml,
  USER_ID,
  WORK_FOLDER,
} from './services.ts';

const TOKEN_FOLDER = '/var/lib/floe';

export interface ComposeOptions extends Pick<Config, 'nodes' | 'routerProcesses'> {
  /** Where the checkout is, from the file. */
  context: string;
  /** An image to use instead of building one. */
  image: string | undefined;
}

const healthcheck = (port: number) => ({
  test: [
    'CMD',
    'node',
    '-e',
    `fetch('http://127.0.0.1:${port}/healthz').then((r) => process.exit(r.ok ? 0 : 1))`,
  ],
  interval: '10s',
  timeout: '5s',
  start_period: '30s',
});

/** Compose would expand a dollar sign. */
const literal = (text: string) => text.replaceAll('$', '$$$$');

export function composeFile(options: ComposeOptions): string {
  const { nodes, image } = options;
  const context = literal(options.context);
  const environment = { FLOE_TOKEN_FILE: `${TOKEN_FOLDER}/token` };
  const container = {
    ...(image
      ? { image: literal(image) }
      : { build: { context, dockerfile: 'deploy/Dockerfile' } }),
    init: true,
    restart: 'unless-stopped',
    user: `${USER_ID}:${USER_ID}`,
    read_only: true,
    tmpfs: ['/tmp'],
    cap_drop: ['ALL'],
    security_opt: ['no-new-privileges:true'],
  };
  const launcher = {
    command: launcherCommand(nodes),
    environment: { ...environment, FLOE_CLUSTER: `ws://127.0.0.1:${LAUNCHER_PORT}` },
    ports: [`127.0.0.1:${LAUNCHER_PORT}:${LAUNCHER_PORT}`],
    volumes: [
      `token:${TOKEN_FOLDER}`,
      `runs:${WORK_FOLDER}/floe-runs`,
      `\${FLOE_PROGRAMS:-${context}/examples}:${WORK_FOLDER}/programs:ro`,
    ],
    healthcheck: healthcheck(LAUNCHER_PORT),
    ...container,
  };
  const daemons = placeMembers(options).map(({ role, names }) => {
    // In a host name, a dot would begin a domain.
    const service = names[0]!.replace('.', '-');
    const command =
      role === 'node'
        ? nodeCommand(service, 'launcher')
        : routerCommand(names.join(','), 'launcher', service);
    const settings = {
      environment,
      volumes: [`token:${TOKEN_FOLDER}:ro`],
      depends_on: ['launcher'],
    };
    return [
      service,
      { command, ...settings, healthcheck: healthcheck(HEALTH_PORT), ...container },
    ] as const;
  });
  return toYaml({
    services: { launcher, ...Object.fromEntries(daemons) },
    volumes: { token: {}, runs: {} },
  });
}
