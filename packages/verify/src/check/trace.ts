/** Turns a path through the state space into a message sequence that a person can follow. */
import type { Row, Space } from './space.ts';

export interface Counterexample {
  violation: string;
  steps: string[];
}

/** How a path ends: with one more step that breaks a rule, or in a state that cannot come to rest. */
export type Ending = 'violation' | 'deadlock' | 'livelock';

/** The path is in canonical states, whose nodes may swap names, so it is walked again from the start. */
export function explain<Move>(
  space: Space<Move>,
  path: readonly Row[],
  ending: Ending,
): Counterexample {
  let row = space.initial();
  const steps: string[] = [];
  const advance = (wanted: (next: Row, violation: string | undefined) => boolean) => {
    let found: { step: Move; next: Row; violation: string | undefined } | undefined;
    space.forEachSuccessor(row, (step, next, violation) => {
      if (!found && wanted(next, violation)) found = { step, next: next.slice(), violation };
    });
    if (!found) throw new Error("the protocol's renameNodes() is not a symmetry of its tables");
    steps.push(space.describe(found.step));
    row = found.next;
    return found.violation;
  };

  for (const target of path.slice(1)) {
    advance(
      (next, violation) =>
        !violation && space.canonical(next).every((value, at) => value === target[at]),
    );
  }
  if (ending === 'violation')
    return { steps, violation: advance((_next, violation) => violation !== undefined)! };
  const what =
    ending === 'deadlock'
      ? 'an access waits, but no message can be delivered'
      : 'messages go round, but the pending accesses can never finish';
  return { steps, violation: [`${ending}: ${what}`, ...space.unfinished(row)].join('; ') };
}
