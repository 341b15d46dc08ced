/**
 * A router that a fault kills must restart, also where no container engine would see to that. So
 * `floe router` runs the real router as a child, and starts it again whenever it is killed.
 */
import { fork } from 'node:child_process';
import { once } from 'node:events';

const MARK = 'FLOE_KEPT';

/** Whether this is that child. If so, it will end with its parent. */
export function isKeptAlive(): boolean {
  if (!process.env[MARK] || !process.channel) return false;
  process.on('disconnect', () => process.exit());
  process.channel.unref();
  return true;
}

/** Runs this same command as a child until it exits by itself, and returns its exit status. */
export async function keepAlive(signal: AbortSignal): Promise<number> {
  while (!signal.aborted) {
    const child = fork(process.argv[1]!, process.argv.slice(2), {
      env: { ...process.env, [MARK]: '1' },
    });
    const stop = () => child.kill('SIGTERM');
    signal.addEventListener('abort', stop);
    const [status] = (await once(child, 'exit')) as [number | null];
    signal.removeEventListener('abort', stop);
    if (status !== null) return status;
  }
  return 0;
}
