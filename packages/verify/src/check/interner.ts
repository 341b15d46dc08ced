/** Equal for equal plain data, whatever the order of its keys, and whether or not they hold `undefined`. */
function keyOf(data: unknown): string {
  if (Array.isArray(data) || data instanceof Uint8Array)
    return `[${Array.from(data, keyOf).join()}]`;
  if (typeof data !== 'object' || data === null) return String(data);
  const fields = Object.entries(data).filter(([, value]) => value !== undefined);
  return `{${fields
    .map(([key, value]) => `${key}:${keyOf(value)}`)
    .sort()
    .join()}}`;
}

/** Keeps one numbered object for each distinct piece of plain data. */
export class Interner<Item> {
  readonly items: Item[] = [];
  private readonly byKey = new Map<string, Item>();

  intern(data: unknown, create: (id: number) => Item): Item {
    const key = keyOf(data);
    let item = this.byKey.get(key);
    if (item === undefined) {
      item = create(this.items.length);
      this.items.push(item);
      this.byKey.set(key, item);
    }
    return item;
  }
}
