import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, openLog } from '@floe/machine';
import { LOOPBACK } from '../wire/address.ts';
import { tlsFromEnvironment, tokenFromEnvironment } from '../wire/credentials.ts';
import { Refused } from '../wire/dial.ts';
import { Daemon, type DaemonOptions } from './daemon.ts';

const RETRY_MS = 300;
const FIRST_REFUSALS = 3;

export interface StandingOptions extends Omit<DaemonOptions, 'log'> {
  healthPort: number | undefined;
  signal: AbortSignal;
}

/** Joins, and joins again whenever the launcher goes, until the signal comes or the launcher says no. */
export async function runStandingDaemon(options: StandingOptions): Promise<void> {
  const { names, launcher, healthPort, host, signal } = options;
  const tls = tlsFromEnvironment();
  if (!tokenFromEnvironment() && !process.env.FLOE_TOKEN_FILE) {
    throw new InputError("set FLOE_TOKEN, or FLOE_TOKEN_FILE, to the launcher's token");
  }
  const log = openLog(names[0]!);
  const daemon = new Daemon({ ...options, log });
  if (healthPort !== undefined) await serveHealth(daemon, host ?? LOOPBACK, healthPort);
  let refusals = 0;
  const stopped = once(signal, 'abort').then(() => daemon.leave());

  for (let lastReason = ''; !signal.aborted; await Promise.race([sleep(RETRY_MS), stopped])) {
    // The launcher may not have written the token yet.
    const token = tokenFromEnvironment();
    const attempt = token
      ? daemon.serve({ token, ...tls })
      : Promise.resolve('the token file does not exist yet');
    const reason = await untilAborted(attempt, signal).catch((error: Error) => {
      // The name may be held by our own old connection, which the launcher has yet to find dead.
      const isPatient = () => daemon.everJoined || ++refusals <= FIRST_REFUSALS;
      if (error instanceof Refused && !(error.forNow && isPatient()))
        throw new InputError(`${launcher} refused ${names.join(', ')}: ${error.message}`);
      if (error instanceof InputError) throw error;
      return error.message;
    });
    if (reason !== lastReason && !signal.aborted)
      log.warn({ launcher, reason }, 'not joined; trying again');
    lastReason = reason;
  }
  log.info('exiting');
}

function untilAborted(attempt: Promise<string>, signal: AbortSignal): Promise<string> {
  return new Promise((resolve, reject) => {
    const abandon = () => resolve('');
    signal.addEventListener('abort', abandon);
    attempt.then(resolve, reject).finally(() => signal.removeEventListener('abort', abandon));
  });
}

async function serveHealth(daemon: Daemon, host: string, port: number): Promise<void> {
  const server = createServer((_request, response) => {
    response.writeHead(daemon.joined ? 200 : 503).end(daemon.joined ? 'joined\n' : 'not joined\n');
  });
  await once(server.listen(port, host), 'listening').catch((error: Error) => {
    throw new InputError(`--health-port: ${error.message}`);
  });
  server.unref();
}
