import { StringDecoder } from 'node:string_decoder';
import { Random } from '../random.ts';
import type { ThreadSetup } from '../setup.ts';
import { useModelledClocks } from './clocks.ts';
import type { Core } from './core.ts';

const LONGEST_PRINT = 256 * 1024;

/** Gives the program random numbers and, in a deterministic run, clocks that the seed decides. */
export function seedEnvironment(
  core: Core,
  { seed, node, costs, deterministic }: ThreadSetup,
): void {
  const random = new Random(seed, 'program', node);
  Math.random = () => random.fraction();
  process.exit = (code) => {
    throw new Error(`the program called process.exit(${code ?? ''}); return from run() instead`);
  };
  if (!deterministic) return;
  useModelledClocks(() => {
    core.spend(costs.clockNs);
    return core.nowNs();
  });
}

/** A worker's own streams need its event loop, which never turns while a program runs. */
export function redirectOutput(core: Core): void {
  for (const stream of ['stdout', 'stderr'] as const) {
    const decoder = new StringDecoder();
    process[stream].write = (chunk: string | Uint8Array): boolean => {
      const whole = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
      for (let at = 0; at < whole.length; at += LONGEST_PRINT) {
        const text = decoder.write(Buffer.from(whole.subarray(at, at + LONGEST_PRINT)));
        core.caller.note({ kind: 'print', stream, text });
      }
      return true;
    };
  }
}
