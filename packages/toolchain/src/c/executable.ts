/**
 * What `floe cc` stores: the linked module, not yet instrumented, and then a custom section named
 * `floe` that holds JSON. Its `format` also fixes what the module imports and exports.
 */
import { createHash } from 'node:crypto';
import type { Image, MemoryPlan } from '@floe/processor';
import { ProgramError } from '../program-error.ts';
import { AllocationSites, sourceNameOf } from '../wasm/allocation-sites.ts';
import { joined, name, section } from '../wasm/binary.ts';
import { imageOf, instrument } from '../wasm/instrument.ts';
import { MAGIC, parseModule, Section, sectionsOf, type WasmModule } from '../wasm/module.ts';
import { movedUp } from '../wasm/target.ts';

const FORMAT = 1;
const MOST_FRAMES = 12;

/** A static variable. */
export interface DataSymbol {
  name: string;
  address: number;
  bytes: number;
}

interface Label {
  format: number;
  /** Of the module and the symbols. */
  sha256: string;
  symbols: DataSymbol[];
}

const digestOf = (module: Uint8Array, symbols: unknown) =>
  createHash('sha256')
    .update(module)
    .update(JSON.stringify(symbols ?? null))
    .digest('hex');

export function packExecutable(module: Uint8Array, symbols: DataSymbol[]): Uint8Array {
  const label: Label = { format: FORMAT, sha256: digestOf(module, symbols), symbols };
  return joined(module, section(Section.custom, name('floe'), Buffer.from(JSON.stringify(label))));
}

export class Executable {
  private readonly module: WasmModule;
  readonly symbols: DataSymbol[];

  /** `path` is for messages. */
  constructor(
    readonly bytes: Uint8Array,
    path: string,
  ) {
    const refuse = (reason: string) => new ProgramError(`${path}: ${reason}`);
    if (MAGIC.some((byte, at) => bytes[at] !== byte))
      throw refuse('it is not WebAssembly; "floe cc" makes a .wasm file from C');
    const damaged = refuse('it is damaged; make it again with "floe cc"');
    let found;
    try {
      found = labelOf(bytes);
    } catch {
      throw damaged;
    }
    if (!found) throw refuse('"floe cc" did not make this file; compile its source with that');
    const { label, module } = found;
    if (label.format > FORMAT)
      throw refuse(`it has format ${label.format}, and needs a newer Floe`);
    if (label.sha256 !== digestOf(module, label.symbols)) throw damaged;
    this.module = parseModule(module);
    this.symbols = label.symbols;
  }

  instrumentedFor(plan: MemoryPlan): { module: Uint8Array; image: Image; sites: string[] } {
    const sites = new AllocationSites(this.module);
    const module = instrument(this.module, plan, sites);
    return { module, image: imageOf(this.module), sites: sites.names };
  }

  /** Gives names to the functions and addresses in a message from the machine. */
  translate(message: string): string {
    const frames = [...message.matchAll(/wasm-function\[(\d+)\]/g)]
      .flatMap(([, index]) => this.module.names.functions[Number(index) - movedUp(0)] ?? [])
      .filter((frame) => !frame.startsWith('__floe_'))
      .map(sourceNameOf)
      .filter((frame, at, all) => frame !== all[at - 1])
      .slice(0, MOST_FRAMES);
    return (
      message
        .replace(/\n\s+at wasm-function\[\d+\]/g, '')
        .replace(
          /(?<=waits? for the [a-z -]+) at (0x[\da-f]+)/g,
          (text, address) => this.nameAt(Number(address)) ?? text,
        ) + frames.map((frame) => `\n    at ${frame}`).join('')
    );
  }

  private nameAt(address: number): string | undefined {
    const symbol = this.symbols.find(
      (each) => address >= each.address && address < each.address + each.bytes,
    );
    return (
      symbol && ` "${symbol.name}"${address > symbol.address ? `+${address - symbol.address}` : ''}`
    );
  }
}

function labelOf(bytes: Uint8Array): { label: Label; module: Uint8Array } | undefined {
  const last = [...sectionsOf(bytes)].at(-1);
  if (last?.id !== Section.custom || last.content.name() !== 'floe') return undefined;
  const json = Buffer.from(last.content.source.subarray(last.content.at)).toString();
  return { label: { ...(JSON.parse(json) as Label) }, module: bytes.subarray(0, last.start) };
}
