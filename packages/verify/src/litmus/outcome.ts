/** Judges what the runs of one test saw. */
import { valuesIn, type Condition, type Proposition, type State } from './litmus-test.ts';
import type { LoadedTest } from './suite.ts';

/** One final state that was seen. */
export interface Bar {
  state: Record<string, number>;
  count: number;
  allowed: boolean;
  /** Whether the condition's proposition is true of it. */
  satisfies: boolean;
}

export interface Outcome {
  file: string;
  name: string;
  condition: Condition;
  /** How many final states sequential consistency allows. */
  allowed: number;
  bars: Bar[];
}

export function outcomeOf(test: LoadedTest, counts: ReadonlyMap<State, number>): Outcome {
  const { file, name, condition, variables, observed, allowed } = test;
  const bars = [...counts]
    .sort(([a], [b]) => compare(valuesIn(a), valuesIn(b)))
    .map(([state, count]): Bar => {
      const values = valuesIn(state);
      const valueOf = (variable: number) => values[observed.indexOf(variable)]!;
      return {
        state: Object.fromEntries(observed.map((each) => [variables[each]!.name, valueOf(each)])),
        count,
        allowed: allowed.has(state),
        satisfies: holds(condition.proposition, valueOf),
      };
    });
  return { file, name, condition, allowed: allowed.size, bars };
}

export const forbiddenIn = ({ bars }: Outcome): Bar[] => bars.filter(({ allowed }) => !allowed);
export const runsIn = (bars: readonly Bar[]): number =>
  bars.reduce((sum, { count }) => sum + count, 0);

/** An entry of `tests` in the command's result. */
export function resultOfTest(outcome: Outcome) {
  const { file, name, allowed, bars } = outcome;
  const forbidden = forbiddenIn(outcome);
  return {
    file,
    name,
    allowed,
    forbidden: forbidden.length,
    observed: bars.map(({ state, count }) => ({ state, count })),
    forbiddenStates: forbidden.map(({ state }) => state),
  };
}

function holds(proposition: Proposition, valueOf: (variable: number) => number): boolean {
  switch (proposition.kind) {
    case 'equals':
      return valueOf(proposition.variable) === proposition.value;
    case 'not':
      return !holds(proposition.operand, valueOf);
    case 'and':
      return proposition.operands.every((operand) => holds(operand, valueOf));
    case 'or':
      return proposition.operands.some((operand) => holds(operand, valueOf));
  }
}

const compare = (a: number[], b: number[]) =>
  a.map((value, index) => value - b[index]!).find((difference) => difference !== 0) ?? 0;
