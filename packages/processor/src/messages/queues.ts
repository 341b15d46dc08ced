/** Basic and Express queues, as software sees them. */
import type {
  BasicMessage,
  BasicOptions,
  BasicQueue,
  Destinations,
  ExpressMessage,
  ExpressOptions,
  ExpressQueue,
  Queue,
  QueueSettings,
} from '../public-messages.ts';
import type { Core } from '../thread/core.ts';
import { fields, list, whole, word, words } from './arguments.ts';
import type { QueueName, Received } from './calls.ts';
import { sizeCostNs, type MessageCosts } from './costs.ts';

export const LAST_QUEUE = 63;
const MOST_BASIC_WORDS = 22;
const MOST_TAG_ON_WORDS = 20;
const LAST_TAG = 31;

/** A message, and what sending it costs the processor. */
interface Letter {
  words: Int32Array;
  tagOn: Int32Array | undefined;
  busyNs: number;
  pathNs: number;
  /** The part of both that a multicast pays only once. */
  onceNs: { busy: number; path: number };
}

export abstract class SoftwareQueue implements Queue {
  protected reclaim = false;

  constructor(
    readonly name: QueueName,
    protected readonly core: Core,
    protected readonly costs: MessageCosts,
  ) {}

  configure(given: QueueSettings): void {
    fields('configure()', given, '{ reclaim: true }');
    const { destinations, reclaim = false } = given;
    if (destinations !== undefined) list('"destinations"', destinations);
    const table = destinations?.map((entry) => {
      fields('each destination', entry, '{ node: 1 }');
      const { node, queue = this.name.number, dropIfFull = false } = entry;
      return {
        node: whole('a node', node, 0, Number.MAX_SAFE_INTEGER),
        queue: whole("a queue's number", queue, 0, LAST_QUEUE),
        dropIfFull,
      };
    });
    const settings = { reclaim, ...(table && { destinations: table }) };
    this.core.caller.askNiu({ kind: 'configure', queue: this.name, settings });
    this.reclaim = reclaim;
  }

  makeResident(): void {
    this.core.caller.askNiu({ kind: 'make-resident', queue: this.name });
  }

  protected post(destinations: Destinations, letter: Letter, wait: boolean): boolean {
    const all = Array.isArray(destinations) ? (destinations as number[]) : [destinations as number];
    const { words, tagOn, onceNs } = letter;
    return all.every((to, index) => {
      if (typeof to !== 'number')
        throw new TypeError(`a destination is a number, not ${String(to)}`);
      const first = index === 0;
      const sent = this.core.caller.askNiu({
        kind: 'send',
        queue: this.name,
        to,
        words,
        tagOn: tagOn && (first ? tagOn : 'again'),
        delayNs: letter.pathNs + (first ? onceNs.path : 0),
        wait,
      });
      this.core.spend(sent ? letter.busyNs + (first ? onceNs.busy : 0) : this.costs.loadNs);
      return sent;
    });
  }

  protected fetch(wait: boolean): Received | undefined {
    const received = this.core.caller.askNiu({ kind: 'receive', queue: this.name, wait });
    if (!received) this.core.spend(this.costs.loadNs);
    return received;
  }

  /** What writing TagOn data adds to the store that sends it. */
  protected tagOnCost(tagOn: Int32Array | undefined): Letter['onceNs'] {
    if (!tagOn) return { busy: 0, path: 0 };
    const { costs } = this;
    const sizeNs = sizeCostNs(costs, 'tagOn', tagOn.length, costs.tagOn.lineNs);
    return {
      busy: Math.max(0, costs.tagOn.busyNs - costs.express.busyNs) + sizeNs,
      path: Math.max(0, costs.tagOn.pathNs - costs.express.pathNs) + sizeNs,
    };
  }
}

export class Express extends SoftwareQueue implements ExpressQueue {
  send(to: Destinations, value: number, options: ExpressOptions = {}): void {
    this.post(to, this.letter(value, options), true);
  }

  trySend(to: number, value: number, options: ExpressOptions = {}): boolean {
    return this.post([to], this.letter(value, options), false);
  }

  receive(): ExpressMessage {
    return this.read(this.fetch(true)!);
  }

  tryReceive(): ExpressMessage | undefined {
    const received = this.fetch(false);
    return received && this.read(received);
  }

  receiveWord(): number {
    const { words } = this.fetch(true)!;
    this.core.spend(this.costs.loadNs);
    return words[0]!;
  }

  read({ source, words, tagOn, arrivalNs }: Received): ExpressMessage {
    const { core, costs } = this;
    const message = { source, word: words[0]!, tag: words[1]! };
    if (!tagOn) {
      core.spend(2 * costs.loadNs);
      return message;
    }
    const sizeNs = sizeCostNs(costs, 'tagOn', tagOn.length, costs.loadNs);
    core.spend(costs.tagOnReceiveNs + sizeNs);
    core.catchUp(arrivalNs + costs.tagOnReceivePathNs + sizeNs);
    return { ...message, tagOn };
  }

  private letter(value: number, { tag = 0, tagOn: data }: ExpressOptions): Letter {
    const tagOn = data && words('TagOn data', data, 1, MOST_TAG_ON_WORDS);
    return {
      words: Int32Array.of(word(value), whole('a tag', tag, 0, LAST_TAG)),
      tagOn,
      busyNs: this.costs.express.busyNs,
      pathNs: this.costs.express.pathNs,
      onceNs: this.tagOnCost(tagOn),
    };
  }
}

export class Basic extends SoftwareQueue implements BasicQueue {
  send(to: Destinations, given: ArrayLike<number>, options: BasicOptions = {}): void {
    this.post(to, this.letter(given, options), true);
  }

  trySend(to: number, given: ArrayLike<number>, options: BasicOptions = {}): boolean {
    return this.post([to], this.letter(given, options), false);
  }

  receive(): BasicMessage {
    return this.read(this.fetch(true)!);
  }

  tryReceive(): BasicMessage | undefined {
    const received = this.fetch(false);
    return received && this.read(received);
  }

  private read({ source, words }: Received): BasicMessage {
    const { costs } = this;
    this.core.spend(costs.basicReceiveNs + sizeCostNs(costs, 'basic', words.length, costs.loadNs));
    return { source, words };
  }

  /** With Reclaim, software no longer waits for any line to leave its cache, the first included. */
  private letter(given: ArrayLike<number>, { tagOn: data }: BasicOptions): Letter {
    const own = words('a Basic message', given, 1, MOST_BASIC_WORDS);
    const tagOn = data && words('TagOn data', data, 1, MOST_TAG_ON_WORDS);
    const { busyNs, pathNs, lineNs } = this.costs.basic;
    const sizeNs = this.reclaim
      ? sizeCostNs(this.costs, 'basic', own.length, 0) - Math.min(lineNs, busyNs, pathNs)
      : sizeCostNs(this.costs, 'basic', own.length, lineNs);
    return {
      words: own,
      tagOn,
      busyNs: busyNs + sizeNs,
      pathNs: pathNs + sizeNs,
      onceNs: this.tagOnCost(tagOn),
    };
  }
}
