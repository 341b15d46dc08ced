/** `floe node` and `floe router`, which differ only in that a router listens. */
import {
  isKeptAlive,
  keepAlive,
  nodeRole,
  parseAddress,
  routerRole,
  runStandingDaemon,
} from '@floe/cluster';
import { at, InputError, quoted } from '@floe/machine';
import type { Command } from '../command.ts';
import { ExitStatus } from '../exit-status.ts';
import { integerIn, textFlag, textOf, type Flags } from '../flags.ts';
import { interruption } from '../interruption.ts';

const KINDS = {
  node: { role: nodeRole, example: 'n0', pattern: /^n\d{1,3}$/ },
  router: { role: routerRole, example: 'r0.0', pattern: /^r\d\.\d{1,3}(,r\d\.\d{1,3})*$/ },
};

const listening = {
  host: textFlag('The address to listen on for links', 'the one by which it reaches the launcher'),
  port: textFlag('The port to listen on for links', 'any'),
  advertise: textFlag(
    'The host, or host:port, that its neighbours should dial',
    'where it listens',
  ),
};

function daemonCommand(kind: keyof typeof KINDS): Command {
  const { role, example, pattern } = KINDS[kind];
  return {
    usage: kind,
    description: `Be a ${kind} of a standing cluster`,

    declare: (parser) =>
      parser
        .options({
          name: textFlag(
            `Which ${kind} it is, such as ${example}${role.listens ? '; several with commas' : ''}`,
          ),
          join: textFlag("The launcher's address, such as ws://host:7070"),
          'health-port': textFlag('Answer HTTP here: 200 while joined, and 503 otherwise'),
          ...(role.listens
            ? listening
            : { host: textFlag('The address for --health-port', '127.0.0.1') }),
        })
        .epilogue('The token comes from FLOE_TOKEN or FLOE_TOKEN_FILE.'),

    async execute(flags) {
      const name = required(flags, 'name', example).toLowerCase();
      if (!pattern.test(name))
        throw new InputError(
          `--name: ${quoted(name)} is not the name of a ${kind}, such as ${example}`,
        );
      const join = required(flags, 'join', 'ws://host:7070');
      const advertise = textOf(flags, 'advertise');
      if (advertise !== undefined) at('--advertise', () => parseAddress(advertise));
      const signal = interruption();
      if (role.listens && !isKeptAlive()) return keepAlive(signal);
      await runStandingDaemon({
        role,
        names: name.split(','),
        launcher: at('--join', () => parseAddress(join)),
        host: textOf(flags, 'host'),
        port: integerIn(flags, 'port', 0, 65_535),
        advertise: advertise?.replace(/^\w+:\/\/|\/$/g, ''),
        healthPort: integerIn(flags, 'health-port', 1, 65_535),
        signal,
      });
      // A connection that is still being dialled would otherwise hold the process for its time-out.
      process.exit(ExitStatus.pass);
    },
  };
}

function required(flags: Flags, name: string, example: string): string {
  const text = textOf(flags, name);
  if (text === undefined) throw new InputError(`--${name} is needed, as in --${name} ${example}`);
  return text;
}

export const node = daemonCommand('node');
export const router = daemonCommand('router');
