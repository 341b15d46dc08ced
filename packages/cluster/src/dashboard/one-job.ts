import type { Log, Result, RunRequest } from '@floe/machine';
import type { Launcher } from '../launcher/launcher.ts';
import { LOOPBACK, pageAddressOf } from '../wire/address.ts';
import { newToken } from '../wire/credentials.ts';
import { listen } from '../wire/listener.ts';
import { Dashboard, type DashboardPages } from './dashboard.ts';

/** A short run would be over before its page had opened. */
const OPENING_PATIENCE_MS = 30_000;

export interface Watching {
  pages: DashboardPages;
  /** Gives the user the link, and says how long the job waits for it to be opened. */
  invite: (link: string, patienceMs: number) => void;
}

interface OneJob extends Watching {
  launcher: Launcher;
  log: Log;
  execute: (signal: AbortSignal) => Promise<Result>;
}

/** The dashboard has a port and a token of its own, so that whoever sees its link cannot run code. */
export async function watchOneJob(request: RunRequest, options: OneJob): Promise<Result> {
  const { launcher, log, pages, invite, execute } = options;
  const token = newToken();
  const dashboard = new Dashboard({ launcher, token, log, pages });
  const listener = await listen({
    host: LOOPBACK,
    port: 0,
    token,
    log,
    route: () => ({ status: 404, reason: 'no such path' }),
    pages: new Map([['/', dashboard.page]]),
    acceptPage: (socket) => dashboard.accept(socket),
    maxFrameBytes: 1,
  });
  const cancellation = new AbortController();
  const signal = AbortSignal.any([request.signal, cancellation.signal]);
  const posting = dashboard.board.post(request.job, () => cancellation.abort());
  try {
    invite(`${pageAddressOf(LOOPBACK, listener.port, {})}#token=${token}`, OPENING_PATIENCE_MS);
    await dashboard.opened(signal, OPENING_PATIENCE_MS);
    posting.begin();
    const result = await execute(signal);
    posting.end(result);
    await dashboard.farewell();
    return result;
  } finally {
    listener.close();
  }
}
