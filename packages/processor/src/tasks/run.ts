/** A processor's life in a program of tasks: it runs whichever frame its node has ready. */
import { isDeepStrictEqual } from 'node:util';
import type { Region } from '../layout.ts';
import type { Params } from '../program.ts';
import type { Cpu, Task } from '../public.ts';
import type { ThreadSetup } from '../setup.ts';
import type { Core } from '../thread/core.ts';
import type { ReadyFrame } from './calls.ts';
import { Effects } from './effects.ts';
import type { AnyTasks } from './program.ts';
import { decodeValue } from './values.ts';

interface Setting {
  core: Core;
  setup: ThreadSetup;
  cpu: Cpu;
  shared: unknown;
  params: Params;
  regions: ReadonlyMap<unknown, Region>;
}

/** Returns when no frame is left anywhere. On node 0, it returns the program's result. */
export function runTasks(program: AnyTasks, setting: Setting): unknown {
  const { core, setup, cpu, shared, params, regions } = setting;
  const threads = Object.values(program.threads);
  if (
    setup.program.kind === 'script' &&
    !isDeepStrictEqual(Object.keys(program.threads), setup.program.threads)
  )
    throw new Error('"threads" must come out the same on every node, but did not');
  const effects = new Effects({
    node: setup.node,
    nodes: setup.nodes,
    blockBytes: setup.plan.blockBytes,
    threads: Object.entries(program.threads).map(([name, { arity }]) => ({ name, arity })),
    regions,
  });
  const task = createTask(effects, setting);
  const next = () => {
    core.spend(setup.costs.captureNs);
    return core.caller.ask<ReadyFrame | undefined>('tasks', effects.take());
  };

  if (program.setUp) {
    program.setUp(shared, cpu, params);
    cpu.barrier();
    cpu.startMeasuring();
  }
  if (setup.node === 0) start(program.main(params), effects);
  let result: unknown;
  for (let frame; (frame = next());) {
    const args = frame.operands.map(decodeValue);
    if (frame.thread === null) {
      [result] = args;
      core.caller.note({ kind: 'result' });
    } else if ((threads[frame.thread]!.run(args, task) as unknown) instanceof Promise)
      throw new TypeError('a thread returned a promise, but threads are synchronous');
  }
  return result;
}

function start(call: ReturnType<AnyTasks['main']>, effects: Effects): void {
  if (!Array.isArray(call))
    throw new TypeError("main() must return a thread's name and its arguments, as ['fib', 15]");
  const [name, ...args] = call as readonly [string, ...unknown[]];
  effects.spawn(name, [...args, effects.createResult()]);
}

function createTask(effects: Effects, { cpu, shared, params }: Setting): Task<unknown, Params> {
  return Object.freeze<Task<unknown, Params>>({
    shared,
    params,
    create: (name, options) => effects.create(name, options),
    spawn: (name, args, options) => effects.spawn(name, args, options),
    apply: (to, value) => effects.apply(to, value),
    load: (array, index, to) => effects.apply(to, array.get(index)),
    store(array, index, value, done) {
      array.set(index, value);
      effects.apply(done, true);
    },
    compute: (cycles) => cpu.compute(cycles),
  });
}
