import { parseArgs } from 'node:util';
import { openLog } from '@floe/machine';
import { tlsFromEnvironment } from '../wire/credentials.ts';
import { Daemon } from './daemon.ts';
import type { Role } from './role.ts';

/** A host that is starting dozens of processes can be too slow for a handshake's time limit. */
const JOIN_ATTEMPTS = 4;

/** The whole life of a daemon that a launcher has started. It ends when that launcher goes. */
export async function runLocalDaemon(role: Role): Promise<void> {
  const text = { type: 'string', default: '' } as const;
  const { values } = parseArgs({ options: { name: text, join: text, logs: text } });
  const names = values.name.split(',');
  const log = openLog(names[0]!, values.logs);
  const { FLOE_TOKEN: token = '' } = process.env;
  delete process.env.FLOE_TOKEN;
  // Ctrl-C reaches every process on the terminal, but it is for the launcher to end the run.
  process.on('SIGINT', () => {});
  const tls = values.join.startsWith('wss:') ? tlsFromEnvironment() : {};
  const daemon = new Daemon({ role, names, launcher: values.join, log });
  for (let attempt = 1; attempt <= JOIN_ATTEMPTS && !daemon.everJoined; attempt++) {
    const reason = await daemon.serve({ token, ...tls }).catch((error: Error) => error.message);
    log.info({ reason }, daemon.everJoined ? 'exiting' : 'not joined');
  }
  process.exit(daemon.everJoined ? 0 : 1);
}
