/**
 * The messages in flight to one node, in every order that the protocol's declaration allows. A
 * broadcast is for every node, and so waits in its sender's box until it takes its turn.
 */
import { renameMessage, type Message, type Protocol, type Renaming } from '@floe/coherence';
import { Interner } from './interner.ts';
import { latestIn, outdated, outdatingOf, STALE } from './values.ts';

export interface Letter {
  id: number;
  message: Message;
  /** The same without its data, once that has been asked for. */
  header?: Letter;
}

export interface Inbox {
  id: number;
  letters: readonly Letter[];
  /** A bit for each block whose latest value is in one of the messages. */
  latest: number;
  // Each answer is worked out once.
  deliveries?: { letter: Letter; rest: Inbox }[];
  added: Map<Letter, Inbox>;
  renamed: (Inbox | undefined)[];
  outdated: (Inbox | undefined)[];
}

export class Inboxes {
  private readonly letters = new Interner<Letter>();
  private readonly inboxes = new Interner<Inbox>();
  readonly empty: Inbox;

  constructor(
    private readonly order: Protocol['order'],
    private readonly renamings: readonly Renaming[],
  ) {
    this.empty = this.holding([]);
  }

  at(id: number): Inbox {
    return this.inboxes.items[id]!;
  }

  letter(message: Message): Letter {
    return this.letters.intern(message, (id) => ({ id, message }));
  }

  /** The node in whose box the letter waits. */
  holderOf({ message }: Letter): number {
    return this.order === 'broadcast' ? message.source : message.destination;
  }

  /** What a node gets of a broadcast. */
  heardBy(node: number, letter: Letter): Letter {
    if (node === letter.message.destination) return letter;
    return (letter.header ??= this.letter({ ...letter.message, data: undefined }));
  }

  add(inbox: Inbox, letter: Letter): Inbox {
    let next = inbox.added.get(letter);
    if (!next) inbox.added.set(letter, (next = this.holding([...inbox.letters, letter])));
    return next;
  }

  /** Each message that could arrive next, with what would be left. */
  deliveries(inbox: Inbox): { letter: Letter; rest: Inbox }[] {
    const { letters } = inbox;
    return (inbox.deliveries ??= letters.flatMap((letter, at) =>
      at > 0 && this.queueOf(letters[at - 1]!) === this.queueOf(letter)
        ? []
        : { letter, rest: this.holding(letters.toSpliced(at, 1)) },
    ));
  }

  rename(inbox: Inbox, renaming: number): Inbox {
    return (inbox.renamed[renaming] ??= this.map(inbox, (message) =>
      renameMessage(message, this.renamings[renaming]!),
    ));
  }

  outdate(inbox: Inbox, block: number, mark = STALE): Inbox {
    return (inbox.outdated[outdatingOf(block, mark)] ??= this.map(inbox, (message) =>
      outdated(message, block, mark),
    ));
  }

  /** Messages in one queue keep their order. With no order declared, only identical ones share one. */
  private queueOf(letter: Letter): number {
    return this.order === 'none' ? letter.id : letter.message.source;
  }

  private map(inbox: Inbox, change: (message: Message) => Message): Inbox {
    return this.holding(inbox.letters.map(({ message }) => this.letter(change(message))));
  }

  private holding(unsorted: readonly Letter[]): Inbox {
    const letters = unsorted.toSorted((a, b) => this.queueOf(a) - this.queueOf(b));
    return this.inboxes.intern(
      letters.map(({ id }) => id),
      (id) => ({
        id,
        letters,
        latest: latestIn(letters.map(({ message }) => message)),
        added: new Map(),
        renamed: [],
        outdated: [],
      }),
    );
  }
}
