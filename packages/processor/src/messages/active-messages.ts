/**
 * The five words of an active message, by the conventions of the Network Interface Chip. A node's
 * number is the top byte of a word.
 *
 *   request   destination | source | reply's handler | argument | argument
 *   reply     destination | handler | value | value | value
 */
import { types } from 'node:util';
import type { ActiveMessages, ActiveRequest, Handlers } from '../public-messages.ts';
import type { ThreadSetup } from '../setup.ts';
import type { Core } from '../thread/core.ts';
import { fields, whole, word, words } from './arguments.ts';
import type { Composed, Dispatch } from './calls.ts';
import { Dispatcher } from './dispatcher.ts';

const WORDS = 5;
const MOST_CELLS = 2 ** 20;

const requestType = (type: unknown) => whole("a request's type", type, 1, 29);
const replyHandler = (handler: unknown) => whole("a reply's handler", handler, 0, 0x7fff);

function tableOf<Handler>(given: Record<number, Handler>, check: (key: number) => number) {
  return new Map(
    Object.entries(given).map(([key, handler]) => {
      if (typeof handler !== 'function' || types.isAsyncFunction(handler))
        throw new TypeError(`handler ${key} must be an ordinary function`);
      return [check(Number(key)), handler];
    }),
  );
}

export function installHandlers(
  core: Core,
  setup: ThreadSetup,
  handlers: Handlers,
): ActiveMessages {
  if (core.caller.interrupts) throw new Error('cpu.handle() can be called only once');
  fields('cpu.handle()', handlers, '{ requests, replies }');
  const requests = tableOf(handlers.requests ?? {}, requestType);
  const replies = tableOf(handlers.replies ?? {}, replyHandler);
  const cellCount = whole('the number of cells', handlers.cells ?? 0, 0, MOST_CELLS);
  const dispatcher = new Dispatcher(core, setup, cellCount, handle);
  const address = (node: number) => whole('a node', node, 0, setup.nodes - 1) << 24;
  let current: Dispatch | undefined;

  function handle(dispatch: Dispatch): void {
    const { type, words: i } = (current = dispatch);
    const unknown = () => {
      throw new Error('it has no such handler');
    };
    if (type === 0) (replies.get(i[1]!) ?? unknown)(i[2]!, i[3]!, i[4]!);
    else (requests.get(type) ?? unknown)(requestOf(dispatch));
  }

  function requestOf(dispatch: Dispatch): ActiveRequest {
    const { words: i, inputCrowded, outputCrowded } = dispatch;
    const emitNow: typeof emit = (...message) => {
      if (current !== dispatch || !dispatcher.sends)
        throw new Error('a request can be answered or forwarded only by its handler');
      emit(...message);
    };
    return {
      source: i[1]! >>> 24,
      replyTo: i[2]!,
      args: [i[3]!, i[4]!],
      inputCrowded,
      outputCrowded,
      // The chip supplies the words that are left as 0.
      reply: (a = 0, b = 0, c = 0) => emitNow('reply', 0, [0, 0, word(a), word(b), word(c)]),
      forward: (node, type) =>
        emitNow('forward', requestType(type), [address(node), i[1]!, i[2]!, 0, 0]),
    };
  }

  function emit(how: Composed['how'], type: number, o: number[]): void {
    if (dispatcher.sends && current?.type === 0) throw new Error("a reply's handler may not send");
    core.spend(WORDS * setup.costs.messages.wordNs);
    const message = { how, type, words: o, timeNs: core.nowNs() };
    if (dispatcher.sends) dispatcher.sends.push(message);
    else core.caller.askNiu({ kind: 'active-send', message });
  }

  function masked<Result>(work: () => Result): Result {
    if (!core.mailbox.interruptsEnabled) return work();
    dispatcher.countPolls(true);
    core.mailbox.enableInterrupts(false);
    try {
      return work();
    } finally {
      dispatcher.countPolls(true);
      core.mailbox.enableInterrupts(true);
    }
  }

  core.caller.interrupts = dispatcher;
  core.mailbox.enableInterrupts(true);
  const { cells } = dispatcher;
  return {
    cells: { get: (index) => cells.get(index), set: (index, value) => cells.set(index, value) },

    send(node, type, { args = [], replyTo = 0 } = {}) {
      const [a = 0, b = 0] = words("a request's list of arguments", args, 0, 2);
      const o = [address(node), address(setup.node), replyHandler(replyTo), a, b];
      emit('send', requestType(type), o);
    },

    reply: (node, handler, a = 0, b = 0, c = 0) =>
      emit('send', 0, [address(node), replyHandler(handler), word(a), word(b), word(c)]),

    masked,

    waitUntil(condition) {
      for (;;) {
        // No handler runs during the test, or between it and the wait.
        const { commits } = dispatcher;
        if (masked(condition))
          return core.timed('waiting', () => core.catchUp(dispatcher.lastEndNs));
        core.caller.askNiu({ kind: 'await-handler', commits });
      }
    },
  };
}
