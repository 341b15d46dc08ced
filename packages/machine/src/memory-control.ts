/** Carries out what a program asks of its attraction memory. */
import type { MemoryCall } from '@floe/processor';
import type { Continuation, Node } from './node.ts';
import type { Service } from './run/services/service.ts';

/** Stalls the halted processor until the call has taken effect. */
export function control(node: Node, call: MemoryCall, nowNs: number, then: Continuation): void {
  const isDone = () => node.controller.curiosity?.settled ?? true;
  node.perform(nowNs, () => apply(node, call), isDone, then);
}

export const memoryService = (node: Node, protocol: string): Service<MemoryCall> => ({
  serve(call, turn) {
    const objection = objectionTo(node, protocol, call);
    if (objection !== undefined) return turn.refuse(objection);
    control(node, call, turn.nowNs, (timeNs) => turn.answer(undefined, timeNs));
  },
});

function objectionTo({ columns, controller }: Node, protocol: string, call: MemoryCall) {
  if (call.kind === 'subscribe' && !controller.curiosity)
    return `${protocol} has no curious caching; use --protocol coma-f`;
  if (call.kind !== 'tint' && call.kind !== 'columns') return undefined;
  if (!columns) return `${protocol} has no set-associative attraction memory, and so no columns`;
  return call.kind === 'columns' ? columns.objectionTo(call.tint, call) : undefined;
}

/** To publish or release is only a hint, so a protocol with no curiosity lets it pass. */
function apply({ columns, controller: { curiosity } }: Node, call: MemoryCall): void {
  switch (call.kind) {
    case 'tint':
      return columns!.tint(call.block, call.count, call.tint);
    case 'columns':
      return columns!.assign(call.tint, call);
    case 'subscribe':
      return curiosity!.subscribe(call);
    case 'cancel':
      return curiosity!.cancel(call.id);
    case 'publish':
    case 'release':
      for (let at = 0; at < call.count; at++) curiosity?.[call.kind](call.block + at);
  }
}
