/**
 * One word of the heap on node M, and waiters A to E on a node each, for tests that read like the
 * tables of Young's memo. The heap module, the waiters' handlers and the outboxes are the real ones.
 */
import { newCounters } from '../src/engine/counters.ts';
import { Outbox } from '../src/engine/outbox.ts';
import { HeapModule } from '../src/memory/heap-module.ts';
import { HeapLayout } from '../src/memory/layout.ts';
import { reader, sendRetake, taker } from '../src/memory/readers.ts';
import { WORD_TABLES } from '../src/memory/word-table.ts';
import { Token } from '../src/token.ts';
import { Continuation, Pointer } from '../src/values.ts';

/** A tag's context is its node. T holds a thunk. */
const NAMES = 'MABCDET';
const WORD = new Pointer(0, 1, 0, 0);
const numberOf = (name) => NAMES.indexOf(name);

export const tagOf = (name) => new Continuation(numberOf(name), 0, 0, 0);

function describe({ kind, value, sender, node, pointer }) {
  if (pointer) return `${kind} ${NAMES[sender]}`;
  const link = value instanceof Continuation ? `(${NAMES[value.context]})` : '';
  return `${kind}${link} ${NAMES[sender]}>${NAMES[node]}`;
}

export function scriptedWord({ deferred = 'chained', circuits = true } = {}) {
  const waiters = [...NAMES].map(() => ({ link: undefined, lock: WORD, handlers: reader }));
  const answers = [];
  const flying = [];
  const held = new Set();
  let lines = [];

  const outboxes = waiters.map(
    (_, node) =>
      new Outbox(
        (_to, tokens) =>
          flying.push(...tokens.map((token) => Object.assign(token, { sender: node }))),
        newCounters(),
      ),
  );
  const sendFrom = (node) => (token) => {
    token.sender = node;
    token.node = token.pointer ? 0 : token.context;
    token.circuit &&= circuits;
    if (token.node === node) return handle(token);
    outboxes[node].post(token, 0);
    outboxes[node].flush();
  };
  const module = new HeapModule({
    layout: new HeapLayout('vertical', 1),
    table: WORD_TABLES[deferred],
    capacityWords: 100,
    send: sendFrom(0),
    locate: () => 'test.id:1:1',
  });

  function handle(token) {
    const { kind, node, value } = token;
    if (token.pointer) return module.serve(token);
    if (kind === 'Send-retake') return sendRetake(token, sendFrom(node));
    if (kind === 'Value') answers.push([NAMES[node], value]);
    waiters[node].handlers[kind]?.(waiters[node], token, sendFrom(node));
  }

  function deliver(token) {
    const outbox = outboxes[token.node];
    if (token.circuit) outbox.acknowledge(token);
    if (token.kind === 'Delivered') outbox.delivered(0);
    outbox.flush();
    if (token.kind === 'Delivered') return;
    lines.push(describe(token));
    handle(token);
  }

  const isFree = ({ sender, node }) => !held.has(`${NAMES[sender]}>${NAMES[node]}`);
  function settle() {
    for (let at; (at = flying.findIndex(isFree)) >= 0;) deliver(flying.splice(at, 1)[0]);
    return word;
  }

  const word = {
    /** Who has had which value, in order. */
    answers,
    state: () => module.stateOf(WORD),
    /** The waiters whose slots hold a link. */
    linked: () => [...NAMES].filter((_, node) => waiters[node].link),
    lost: () => module.waiters().filter(({ lost }) => lost).length,
    request(kind, name, value = true) {
      const token = new Token(kind, numberOf(name), 0, 0, 0, value);
      token.pointer = WORD;
      if (kind === 'Take') waiters[numberOf(name)].handlers = taker;
      sendFrom(numberOf(name))(token);
      return settle();
    },
    /** Nothing travels on a channel such as `M>B` until it is released. */
    hold: (channel) => (held.add(channel), word),
    release: (channel) => (held.delete(channel), settle()),
    /** The messages delivered since the last call, less the acknowledgements of circuits. */
    transcript() {
      const delivered = lines;
      lines = [];
      return delivered;
    },
  };
  return word;
}
