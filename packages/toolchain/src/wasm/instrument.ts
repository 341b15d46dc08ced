/**
 * Rewrites a linked module so that it runs on a node: its memory becomes the shared address space,
 * reached through the node's tables. This takes milliseconds and is done for each run, so the block
 * size can be a constant in the code, and a stored program gains from every later instrumenter.
 */
import { PROCESSOR_CALLS, type Image, type MemoryPlan } from '@floe/processor';
import { Accessors } from './accessors.ts';
import type { AllocationSites } from './allocation-sites.ts';
import { joined, list, name, section, signed, sized, unsigned } from './binary.ts';
import type { Assembled } from './code.ts';
import { decodeFunction } from './decode.ts';
import { instrumentFunction } from './function.ts';
import { I32, Kind, MAGIC, Section, type Signature, type WasmModule } from './module.ts';
import { Op } from './opcodes.ts';
import { movedUp, processorCalls, Target } from './target.ts';

const ENTRIES = ['__floe_main', '__floe_thread'];
const SHARED_MEMORY = [Kind.memory, 0x03, 0, ...unsigned(2 ** 16)];

export function instrument(
  module: WasmModule,
  plan: MemoryPlan,
  sites: AllocationSites,
): Uint8Array {
  const { imports, functionTypes, names } = module;
  const target = new Target(plan);
  const accessors = new Accessors(target, movedUp(functionTypes.length));
  const globals = {
    stackPointer: names.globals.indexOf('__stack_pointer'),
    threadLocals: names.globals.indexOf('__tls_base'),
    stackLimit: module.globals.length,
  };
  const bodies = module.bodies.map((_, index) =>
    instrumentFunction(decodeFunction(module, imports.length + index), {
      target,
      accessors,
      call: (code, callee) => sites.call(code, imports.length + index, callee),
      ...globals,
    }),
  );
  const added = accessors.functions();
  bodies.push(...added.map(({ body }) => body));

  const types = [...module.types];
  const addType = (signature: Signature) => unsigned(types.push(signature) - 1);
  const words = (count: number) => Array<number>(count).fill(I32);
  const importSection = list([
    ...processorCalls.map((call) => {
      const [params, results] = PROCESSOR_CALLS[call];
      const type = addType({ params: words(params), results: words(results) });
      return joined(name('processor'), name(call), [Kind.function], type);
    }),
    ...imports.map((from) =>
      joined(name(from.module), name(from.name), [Kind.function], unsigned(from.type)),
    ),
    joined(name('processor'), name('memory'), SHARED_MEMORY),
  ]);
  const functionSection = list([
    ...functionTypes.slice(imports.length).map(unsigned),
    ...added.map(({ signature }) => addType(signature)),
  ]);
  const exported = (key: string, kind: number, index: number) =>
    joined(name(key), [kind], unsigned(index));

  return joined(
    MAGIC,
    section(
      Section.type,
      list(types.map(({ params, results }) => joined([0x60], sized(params), sized(results)))),
    ),
    section(Section.import, importSection),
    section(Section.function, functionSection),
    section(Section.table, module.tableSection),
    section(
      Section.global,
      list(
        [...module.globals, { mutable: true, value: 0 }].map(({ mutable, value }, index) =>
          joined([I32, Number(mutable || index === globals.threadLocals)], constant(value)),
        ),
      ),
    ),
    section(
      Section.export,
      list([
        ...module.exports
          .filter((entry) => ENTRIES.includes(entry.name))
          .map((entry) => exported(entry.name, Kind.function, movedUp(entry.index))),
        exported('functions', Kind.table, 0),
        ...Object.entries(globals).map(([key, index]) => exported(key, Kind.global, index)),
      ]),
    ),
    section(
      Section.element,
      list(
        module.elements.map(({ first, functions }) =>
          joined([0], constant(first), list(functions.map((index) => unsigned(movedUp(index))))),
        ),
      ),
    ),
    branchHints(bodies, movedUp(imports.length)),
    section(Section.code, list(bodies.map(({ bytes }) => sized(bytes)))),
  );
}

/** The data that the instrumented module leaves out, for the main thread to store. */
export function imageOf({ segments, names, exports, globals }: WasmModule): Image {
  const addressOf = (symbol: string) =>
    globals[exports.find((entry) => entry.name === symbol)!.index]!.value;
  const threadLocals = segments[names.segments.indexOf('.tdata')]!;
  return {
    segments: segments
      .filter((segment) => segment !== threadLocals)
      .map(({ address, bytes }) => ({ address, bytes: Uint8Array.from(bytes) })),
    threadLocals: Uint8Array.from(threadLocals.bytes),
    errnoAddress: addressOf('errno'),
    endAddress: addressOf('__data_end'),
  };
}

const constant = (value: number) => [Op.i32Const, ...signed(value | 0), Op.end];

function branchHints(bodies: readonly Assembled[], firstIndex: number): Uint8Array {
  const hints = bodies.map(({ unlikely }, index) =>
    joined(
      unsigned(firstIndex + index),
      list(unlikely.map((offset) => [...unsigned(offset), 1, 0])),
    ),
  );
  return section(Section.custom, name('metadata.code.branch_hint'), list(hints));
}
