const MAX_OUTPUT_BYTES = 16 * 2 ** 20;
const MAX_DEPTH = 200;

/** Typed arrays, sets, maps and big integers, which JSON would mangle or refuse. */
function plain(value: unknown): unknown {
  if (typeof value === 'bigint') return value.toString();
  if (value instanceof Map) return Object.fromEntries(value) as unknown;
  const isList = value instanceof Set || (ArrayBuffer.isView(value) && Symbol.iterator in value);
  return isList ? [...(value as Iterable<unknown>)] : value;
}

/** What `run` returned, as JSON. */
export function serialiseOutput(output: unknown): string {
  const depths = new WeakMap<object, number>();
  const json = JSON.stringify(output, function (this: object, _key, value: unknown) {
    const converted = plain(value);
    const depth = (depths.get(this) ?? 0) + 1;
    if (depth > MAX_DEPTH)
      throw new RangeError(`run() returned a value nested more than ${MAX_DEPTH} deep`);
    if (typeof converted === 'object' && converted) depths.set(converted, depth);
    return converted;
  }) as string | undefined;
  if (Buffer.byteLength(json ?? '') > MAX_OUTPUT_BYTES) {
    throw new RangeError(`run() returned more than ${MAX_OUTPUT_BYTES / 2 ** 20} MiB of JSON`);
  }
  return json ?? 'null';
}
