/** Reads a module of the one shape that the linker makes. */
import { Reader } from './binary.ts';

export const MAGIC = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0] as const;

export const Section = {
  custom: 0,
  type: 1,
  import: 2,
  function: 3,
  table: 4,
  global: 6,
  export: 7,
  element: 9,
  code: 10,
  data: 11,
} as const;

export const Kind = { function: 0, table: 1, memory: 2, global: 3 } as const;

export const I32 = 0x7f;
export const I64 = 0x7e;
export const F32 = 0x7d;
export const F64 = 0x7c;
export type ValueType = number;

export interface Signature {
  params: ValueType[];
  results: ValueType[];
}

export interface WasmModule {
  types: Signature[];
  imports: { module: string; name: string; type: number }[];
  /** The type of every function, the imported ones first. */
  functionTypes: number[];
  tableSection: Uint8Array;
  /** All are 32-bit integers. */
  globals: { mutable: boolean; value: number }[];
  exports: { name: string; kind: number; index: number }[];
  /** What function pointers lead to. */
  elements: { first: number; functions: number[] }[];
  bodies: Uint8Array[];
  segments: { address: number; bytes: Uint8Array }[];
  names: Record<'functions' | 'globals' | 'segments', string[]>;
}

const NAME_LISTS: Record<number, keyof WasmModule['names']> = {
  1: 'functions',
  7: 'globals',
  9: 'segments',
};

/** Each section, with where it starts. */
export function* sectionsOf(bytes: Uint8Array) {
  const reader = new Reader(bytes);
  for (reader.at = MAGIC.length; !reader.done;)
    yield { start: reader.at, id: reader.byte(), content: new Reader(reader.bytes()) };
}

export function parseModule(bytes: Uint8Array): WasmModule {
  const sections = [...sectionsOf(bytes)];
  const contentOf = (id: number) => sections.find((section) => section.id === id)?.content;
  const items = <Item>(id: number, read: (reader: Reader) => Item): Item[] => {
    const reader = contentOf(id);
    return reader ? reader.list(() => read(reader)) : [];
  };

  const imports = items(Section.import, (reader) => {
    const [module, name] = [reader.name(), reader.name()];
    expect(reader, Kind.function);
    return { module, name, type: reader.unsigned() };
  });
  return {
    types: items(Section.type, (reader) => {
      expect(reader, 0x60);
      return { params: [...reader.bytes()], results: [...reader.bytes()] };
    }),
    imports,
    functionTypes: [
      ...imports.map(({ type }) => type),
      ...items(Section.function, (reader) => reader.unsigned()),
    ],
    tableSection: contentOf(Section.table)!.source,
    globals: items(Section.global, (reader) => {
      expect(reader, I32);
      return { mutable: reader.byte() === 1, value: constant(reader) };
    }),
    exports: items(Section.export, (reader) => ({
      name: reader.name(),
      kind: reader.byte(),
      index: reader.unsigned(),
    })),
    elements: items(Section.element, (reader) => {
      expect(reader, 0);
      return { first: constant(reader), functions: reader.list(() => reader.unsigned()) };
    }),
    bodies: items(Section.code, (reader) => reader.bytes()),
    segments: items(Section.data, (reader) => {
      expect(reader, 0);
      return { address: constant(reader), bytes: reader.bytes() };
    }),
    names: namesIn(
      sections.find(({ id, content }) => id === Section.custom && content.name() === 'name')
        ?.content,
    ),
  };
}

function expect(reader: Reader, byte: number): void {
  if (reader.byte() !== byte) throw new RangeError('the module is not laid out as expected');
}

function constant(reader: Reader): number {
  expect(reader, 0x41);
  const value = reader.signed() >>> 0;
  expect(reader, 0x0b);
  return value;
}

function namesIn(section: Reader | undefined): WasmModule['names'] {
  const names: WasmModule['names'] = { functions: [], globals: [], segments: [] };
  while (section && !section.done) {
    const kind = NAME_LISTS[section.byte()];
    const reader = new Reader(section.bytes());
    if (kind) reader.list(() => (names[kind][reader.unsigned()] = reader.name()));
  }
  return names;
}
