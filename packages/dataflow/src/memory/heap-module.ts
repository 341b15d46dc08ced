import { nodeName } from '@floe/fabric';
import { tokenFor, type Request, type Send, type Token } from '../token.ts';
import { Continuation, Fault, Pointer, type Value } from '../values.ts';
import type { HeapLayout } from './layout.ts';
import { STATES, type Content, type State, type Word, type WordTable } from './word-table.ts';

/** What a module's share of an array takes beyond its words, however few those are. */
const OVERHEAD_WORDS = 64;
/** The output by which a `Peek` says that the word is empty. */
export const NOTHING = 3;

const STATE_NUMBERS = Object.fromEntries(STATES.map((state, number) => [state, number]));

/** A module's share of an array. */
interface Piece {
  states: Uint8Array;
  contents: Content[];
}

/** A word that somebody waits for. With a chained list, only the newest waiter is known here. */
export interface Awaited {
  pointer: Pointer;
  waiter: Continuation;
  /** Set if the word was cleared under its waiters. */
  lost?: boolean;
}

export interface HeapParts {
  layout: HeapLayout;
  table: WordTable;
  capacityWords: number;
  send: Send;
  /** Names an instruction's place in the source. */
  locate: (ip: number) => string;
}

export const describeWord = ({ index, site }: Pointer, locate: HeapParts['locate']): string =>
  `word ${index} of the array made at ${locate(site)}`;

/** A node's part of the heap. A piece takes room when it is first touched. */
export class HeapModule {
  /** Requests that found their word not ready. */
  deferrals = 0;
  peakWords = 0;
  private readonly pieces = new Map<number, Piece | 'freed'>();
  /** By array and offset: the words that have waiters, and the peeks that wait with them. */
  private readonly awaited = new Map<string, Awaited>();
  private readonly peeks = new Map<string, Token[]>();
  private readonly word: Word;
  private usedWords = 0;

  constructor(private readonly parts: HeapParts) {
    this.word = { content: undefined, send: parts.send };
  }

  stateOf(pointer: Pointer): State {
    const piece = this.pieces.get(pointer.array);
    return STATES[
      typeof piece === 'object' ? piece.states[this.parts.layout.offsetOf(pointer)]! : 0
    ]!;
  }

  waiters(): Awaited[] {
    return [...this.awaited.values()];
  }

  /** Runs one cell of the table. `send` may divert what that emits. */
  serve(request: Token, send?: Send): void {
    const { states, contents } = this.pieceFor(request);
    const offset = this.parts.layout.offsetOf(request.pointer!);
    const state = STATES[states[offset]!]!;
    const word = send ? { content: undefined, send } : this.word;
    word.content = contents[offset];
    const next = this.transition(state, word, request);
    states[offset] = STATE_NUMBERS[next]!;
    contents[offset] = word.content;
    if (isAwaited(state) || isAwaited(next)) this.track(request, next, word.content);
    if (request.kind === 'I-Store' && this.peeks.size > 0) this.answerPeeks(request);
    if (request.signalled) word.send(tokenFor('Value', request));
  }

  /** Drops this module's piece, and passes the request on to the next module. */
  free(request: Token): void {
    const { layout, send } = this.parts;
    const { array, length, site } = request.pointer!;
    this.usedWords -= this.pieceFor(request).states.length + OVERHEAD_WORDS - 1;
    this.pieces.set(array, 'freed');
    for (const word of this.awaited.values()) word.lost ||= word.pointer.array === array;
    const index = layout.indexAfter(request.pointer!);
    if (index === undefined) return send(tokenFor('Value', request));
    const onward = tokenFor('Free', request);
    onward.pointer = new Pointer(array, length, site, index);
    send(onward);
  }

  private transition(state: State, word: Word, request: Token): State {
    const kind = request.kind as Request;
    if (kind === 'Peek') return this.peek(state, word, request);
    const cell = this.parts.table[kind][state];
    if (cell) return cell(word, request);
    const what = describeWord(request.pointer!, this.parts.locate);
    const written = state === 'present' || state === 'delayed';
    const again = written && (kind === 'I-Store' || kind === 'L-Store');
    const finding = `${kind} from ${nodeName(request.sender)} found`;
    throw new Fault(
      request.ip,
      again ? `a second write to ${what} (${finding} it ${state})` : `${finding} ${what} ${state}`,
    );
  }

  /** A peek joins no list, since it has no frame. It waits here for a thunk that it has forced. */
  private peek(state: State, { content, send }: Word, request: Token): State {
    const key = keyOf(request.pointer!);
    const earlier = this.peeks.get(key);
    if (earlier) earlier.push(request);
    else if (state === 'delayed' || state === 'deferred') this.peeks.set(key, [request]);
    else if (state === 'empty' || state === 'lock-deferred')
      send(tokenFor('Value', request, true, NOTHING));
    else send(tokenFor('Value', request, content as Value));
    if (state !== 'delayed') return state;
    send(tokenFor('Force', content as Continuation));
    return 'empty';
  }

  private answerPeeks({ pointer, value }: Token): void {
    const key = keyOf(pointer!);
    for (const peek of this.peeks.get(key) ?? []) this.parts.send(tokenFor('Value', peek, value));
    this.peeks.delete(key);
  }

  private track({ kind, pointer }: Token, state: State, content: Content): void {
    const key = keyOf(pointer!);
    const known = this.awaited.get(key)!;
    if (isAwaited(state)) {
      const waiter = content instanceof Continuation ? content : (content as Continuation[])[0]!;
      this.awaited.set(key, { pointer: pointer!, waiter });
      if (kind === 'I-Fetch' || kind === 'Take') this.deferrals++;
      return;
    }
    this.awaited.delete(key);
    if (kind === 'Clear') this.awaited.set(`${key} lost`, { ...known, lost: true });
  }

  private pieceFor({ pointer, ip }: Token): Piece {
    const known = this.pieces.get(pointer!.array);
    if (typeof known === 'object') return known;
    const { layout, locate, capacityWords } = this.parts;
    if (known) throw new Fault(ip, `the array made at ${locate(pointer!.site)} has been freed`);
    const words = layout.shareOf(pointer!);
    this.usedWords += words + OVERHEAD_WORDS;
    if (this.usedWords > capacityWords) {
      const advice = 'free the arrays that are done with, or raise --am-size or --nodes';
      throw new Fault(
        pointer!.site,
        `the heap has no room for this array; ${advice}`,
        'out-of-memory',
      );
    }
    this.peakWords = Math.max(this.peakWords, this.usedWords);
    const piece = { states: new Uint8Array(words), contents: new Array<Content>(words) };
    this.pieces.set(pointer!.array, piece);
    return piece;
  }
}

const isAwaited = (state: State) => state === 'deferred' || state === 'lock-deferred';
const keyOf = ({ array, index }: Pointer) => `${array}/${index}`;
