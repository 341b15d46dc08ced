/** The part of the WebAssembly interface that Floe uses. Node's own types leave it out. */

export interface SharedMemory {
  readonly buffer: SharedArrayBuffer;
}

interface WebAssemblyInterface {
  Memory: new (limits: { initial: number; maximum: number; shared: true }) => SharedMemory;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: Record<string, object>) => { exports: unknown };
  RuntimeError: ErrorConstructor;
}

export const { Memory, Module, Instance, RuntimeError } = (
  globalThis as unknown as { WebAssembly: WebAssemblyInterface }
).WebAssembly;
