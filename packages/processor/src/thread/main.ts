/** The entry point of a program's worker. */
import { workerData } from 'node:worker_threads';
import { NodeMemory } from '../node-memory.ts';
import type { ThreadData } from '../setup.ts';
import { AllocationLog } from '../wasm/allocation-log.ts';
import { runContext } from '../wasm/context.ts';
import { Kernel } from '../wasm/kernel.ts';
import { ThreadTable } from '../wasm/thread-table.ts';
import { Core } from './core.ts';
import { seedEnvironment } from './environment.ts';
import { runScript } from './script.ts';

const { setup, memory, notes, context, threadTable, allocations } = workerData as ThreadData;
const { program } = setup;
const core = new Core(new NodeMemory(setup.plan, memory), notes, setup, context);

seedEnvironment(core, setup);
if (program.kind === 'script') await runScript(core, setup, program);
else
  runContext(
    new Kernel(
      core,
      setup,
      program,
      new ThreadTable(threadTable),
      new AllocationLog(allocations),
      context,
    ),
  );
