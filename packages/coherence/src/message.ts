export interface Message<Kind extends string = string> {
  kind: Kind;
  source: number;
  destination: number;
  block: number;
  /** The node whose miss or eviction this message serves. */
  requester: number;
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

/** On the wire: kind (2 bytes), requester (2), block (4), then the data if there is any. */
export class MessageCodec {
  private readonly kinds: readonly string[];
  private readonly codes: ReadonlyMap<string, number>;

  constructor(kinds: Readonly<Record<string, MessageKind>>) {
    this.kinds = Object.keys(kinds);
    this.codes = new Map(this.kinds.map((kind, code) => [kind, code]));
  }

  encode({ kind, requester, block, data }: Message): Uint8Array {
    const bytes = Buffer.allocUnsafe(HEADER_BYTES + (data?.length ?? 0));
    bytes.writeUInt16BE(this.codes.get(kind)!, 0);
    bytes.writeUInt16BE(requester, 2);
    bytes.writeUInt32BE(block, 4);
    if (data) bytes.set(data, HEADER_BYTES);
    return bytes;
  }

  kindOf(bytes: Uint8Array): string {
    return this.kinds[(bytes[0]! << 8) | bytes[1]!]!;
  }

  decode(bytes: Uint8Array, source: number, destination: number): Message {
    return {
      kind: this.kindOf(bytes),
      source,
      destination,
      requester: (bytes[2]! << 8) | bytes[3]!,
      block: ((bytes[4]! << 24) | (bytes[5]! << 16) | (bytes[6]! << 8) | bytes[7]!) >>> 0,
      data: bytes.length > HEADER_BYTES ? bytes.subarray(HEADER_BYTES) : undefined,
    };
  }
}
