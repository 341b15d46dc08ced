const MAX_OUTPUT_BYTES = 16 * 2 ** 20;

/** What `run` returned, as JSON. Typed arrays, sets and maps, which JSON would mangle, are converted. */
export function serialiseOutput(output: unknown): string {
  const json = JSON.stringify(output, (_key, value: unknown) => {
    if (typeof value === 'bigint') return value.toString();
    if (value instanceof Map) return Object.fromEntries(value) as unknown;
    const isList = value instanceof Set || (ArrayBuffer.isView(value) && Symbol.iterator in value);
    return isList ? [...(value as Iterable<unknown>)] : value;
  }) as string | undefined;
  if (Buffer.byteLength(json ?? '') > MAX_OUTPUT_BYTES) {
    throw new RangeError(`run() returned more than ${MAX_OUTPUT_BYTES / 2 ** 20} MiB of JSON`);
  }
  return json ?? 'null';
}
