import type { Message } from '../message.ts';
import type { Host } from '../protocol.ts';
import { fromLeaf, type Arrival, type Cargo, type Command } from './messages.ts';
import type { Place, Tree } from './tree.ts';

/**
 * The edges of the tree, as messages. One between two buses has the level of the bus that it is for
 * as its first field, and an inject has its counter as the second.
 */
export class Links {
  constructor(
    private readonly host: Host,
    private readonly tree: Tree,
    /** Hands a message to a bus that this node runs. */
    private readonly handOver: (message: Message) => void,
  ) {}

  /** A leaf reaches a bus on its own node at once. The way back must wait for the processor. */
  fromLeaf(kind: keyof typeof fromLeaf, cargo: Cargo, leastUsed: readonly number[] = []): void {
    const bus = this.tree.busOver(this.host.node, 1, cargo.block);
    const message = this.message(kind, this.tree.hostOf(bus), cargo, leastUsed);
    if (message.destination === message.source) this.handOver(message);
    else this.host.send(message);
  }

  toLeaf(kind: Command, node: number, cargo: Cargo): void {
    this.host.send(this.message(kind, node, cargo, []));
  }

  toBus(kind: string, over: number, level: number, cargo: Cargo): void {
    const host = this.tree.hostOf(this.tree.busOver(over, level, cargo.block));
    const fields = cargo.refusals === undefined ? [level] : [level, cargo.refusals];
    this.host.send(this.message(kind, host, cargo, fields));
  }

  /** Which of this node's buses a message is for, and what it brings. */
  open(message: Message): { place: Place; contents: Omit<Arrival, 'kind'> } {
    const { kind, source, block, requester, data, fields } = message;
    const isFromLeaf = kind in fromLeaf;
    const place = this.tree.busOver(this.host.node, isFromLeaf ? 1 : fields![0]!, block);
    const from = this.tree.subsystemWith(source, place);
    const extras = isFromLeaf ? { leastUsed: fields } : { refusals: fields![1] };
    return { place, contents: { from, block, requester, data, ...extras } };
  }

  private message(
    kind: string,
    destination: number,
    cargo: Cargo,
    fields: readonly number[],
  ): Message {
    const { block, requester, data } = cargo;
    const message = { kind, source: this.host.node, destination, block, requester, data };
    return fields.length > 0 ? { ...message, fields } : message;
  }
}
