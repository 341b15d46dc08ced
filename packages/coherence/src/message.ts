export interface Message<Kind extends string = string> {
  kind: Kind;
  source: number;
  destination: number;
  block: number;
  /** The node whose miss or eviction this message serves. */
  requester: number;
  /** Whatever else the protocol must say, as 32-bit integers. Renaming nodes leaves them alone. */
  fields?: readonly number[];
  /** A copy of the block, which nobody may change. */
  data?: Uint8Array | undefined;
}

/** The new number of each node. */
export type Renaming = readonly number[];

export function renameMessage<Kind extends string>(
  message: Message<Kind>,
  renaming: Renaming,
): Message<Kind> {
  const { source, destination, requester } = message;
  return {
    ...message,
    source: renaming[source]!,
    destination: renaming[destination]!,
    requester: renaming[requester]!,
  };
}

export interface MessageKind {
  /** Requests travel at normal priority, and replies at high. */
  role: 'request' | 'reply';
  description: string;
}

const HEADER_BYTES = 8;

/** On the wire: number of fields (1 byte), kind (1), requester (2), block (4), fields (4 each), data. */
export class MessageCodec {
  private readonly kinds: readonly string[];
  private readonly codes: ReadonlyMap<string, number>;

  constructor(kinds: Readonly<Record<string, MessageKind>>) {
    this.kinds = Object.keys(kinds);
    this.codes = new Map(this.kinds.map((kind, code) => [kind, code]));
  }

  encode({ kind, requester, block, fields, data }: Message): Uint8Array {
    const dataAt = HEADER_BYTES + 4 * (fields?.length ?? 0);
    const bytes = Buffer.allocUnsafe(dataAt + (data?.length ?? 0));
    bytes.writeUInt8(fields?.length ?? 0, 0);
    bytes.writeUInt8(this.codes.get(kind)!, 1);
    bytes.writeUInt16BE(requester, 2);
    bytes.writeUInt32BE(block, 4);
    fields?.forEach((field, index) => bytes.writeInt32BE(field, HEADER_BYTES + 4 * index));
    if (data) bytes.set(data, dataAt);
    return bytes;
  }

  kindOf(bytes: Uint8Array): string {
    return this.kinds[bytes[1]!]!;
  }

  dataOffsetIn(bytes: Uint8Array): number {
    return HEADER_BYTES + 4 * bytes[0]!;
  }

  decode(bytes: Uint8Array, source: number, destination: number): Message {
    const dataAt = this.dataOffsetIn(bytes);
    const message: Message = {
      kind: this.kindOf(bytes),
      source,
      destination,
      requester: (bytes[2]! << 8) | bytes[3]!,
      block: wordAt(bytes, 4) >>> 0,
      data: bytes.length > dataAt ? bytes.subarray(dataAt) : undefined,
    };
    if (dataAt > HEADER_BYTES)
      message.fields = Array.from({ length: bytes[0]! }, (_, at) =>
        wordAt(bytes, HEADER_BYTES + 4 * at),
      );
    return message;
  }
}

const wordAt = (bytes: Uint8Array, at: number) =>
  (bytes[at]! << 24) | (bytes[at + 1]! << 16) | (bytes[at + 2]! << 8) | bytes[at + 3]!;
