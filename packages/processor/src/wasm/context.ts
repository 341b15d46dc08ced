/** One worker of a node that runs a C program: takes a thread, runs it to its end, takes the next. */
import { setFlagsFromString } from 'node:v8';
import { Instance, Module } from '../webassembly.ts';
import type { Exports } from './abi.ts';
import { describeCrash } from './crash.ts';
import { importsFor } from './imports.ts';
import { ThreadEnded } from './kernel-calls.ts';
import type { Kernel } from './kernel.ts';
import { Stack } from './stack.ts';
import { State } from './thread-table.ts';

const MAIN_STACK_BYTES = 8 * 2 ** 20;
/** The runtime's `struct floe_launch`. */
const Launch = { thread: 4, stackBytes: 8 } as const;

export function runContext(kernel: Kernel): never {
  const { core, setup, table, context, scheduler, accesses, odometer } = kernel;
  Error.stackTraceLimit = 40;
  const exports = instantiate(kernel);
  const stack = new Stack(kernel, exports);

  function run(thread: number, stackBytes: number, entry: () => void): void {
    table.of.thread[context] = thread;
    try {
      stack.prepare(stackBytes);
      odometer.refill();
      entry();
    } catch (thrown) {
      if (!(thrown instanceof ThreadEnded)) core.caller.note(describeCrash(thread, thrown));
    }
    odometer.settle();
    scheduler.vacate();
  }

  if (context > 0) {
    table.announceBoot(context);
    scheduler.awaitTurn();
  } else {
    table.node.contexts[0] = 1;
    core.start();
    kernel.markStart();
    if (setup.node !== 0) scheduler.vacate();
    else {
      table.of.state[context] = State.Ready;
      for (const { address, bytes } of kernel.program.image.segments)
        accesses.write(address, bytes);
      run(0, MAIN_STACK_BYTES, () => exports.__floe_main());
    }
  }
  for (;;) {
    const launch = table.of.launch[context]!;
    run(accesses.word(launch + Launch.thread), accesses.word(launch + Launch.stackBytes), () =>
      exports.__floe_thread(launch),
    );
  }
}

function instantiate(kernel: Kernel): Exports {
  // V8 never replaces a function that is running, so a long loop would stay in its quick
  // compiler's code. The hints keep the slow paths from costing the fast ones their registers.
  setFlagsFromString('--no-liftoff');
  if (parseInt(process.versions.node) < 24)
    setFlagsFromString('--experimental-wasm-branch-hinting');
  const imports = importsFor(kernel, () => exports);
  const exports = new Instance(new Module(kernel.program.module), imports).exports as Exports;
  return exports;
}
