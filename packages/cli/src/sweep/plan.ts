/** Every combination of a sweep's values, each checked as `floe run` would check it. */
import { InputError, PROTOCOL_OPTIONS, protocols } from '@floe/machine';
import type { Settings } from '../comparison.ts';
import { textsOf, type Flags } from '../flags.ts';
import { readRequest, type Request } from '../run-request.ts';
import { axesIn, type Axis, type Choice } from './axes.ts';

export const MOST_RUNS = 2000;
export const RUNS_FOLDER = 'runs';

/** These go to every run as they are. */
const PASSED_ON = ['config', 'faults', 'preset', 'cluster'];

export interface PlannedRun {
  /** Its folder's name. */
  name: string;
  /** Its values for the settings that vary. */
  settings: Settings;
  /** For `floe run`. */
  flags: string[];
  words: string[];
  request: Request;
}

type Combination = [Axis, Choice][];

/** Repeats count up from each seed. `seed` is for a sweep that lists none. */
export function planSweep(flags: Flags, repeats: number, seed: number): PlannedRun[] {
  const programs = textsOf(flags, 'program');
  const axes = axesIn(flags, programs[0] ?? '');
  const size = axes.reduce((runs, { choices }) => runs * choices.length, repeats);
  if (size > MOST_RUNS)
    throw new InputError(
      `this sweep has ${size.toLocaleString('en-US')} runs, and the limit is ${MOST_RUNS}`,
    );

  const combinations = axes.reduce<Combination[]>(
    (starts, axis) =>
      starts.flatMap((start) =>
        axis.choices.map((choice): Combination => [...start, [axis, choice]]),
      ),
    [[]],
  );
  const meaningful = combinations.map(withoutForeignOptions);
  const isUsed = (axis: Axis) => meaningful.some((each) => each.some(([other]) => other === axis));
  const distinct = new Map<string, PlannedRun>();
  // An option that no listed protocol takes is left in, and so is refused.
  for (const combination of axes.every(isUsed) ? meaningful : combinations) {
    const own = combination.flatMap(([, choice]) => choice.flags);
    const passed = PASSED_ON.flatMap((name) =>
      textsOf(flags, name).map((text) => [name, text] as const),
    );
    const words = combination.flatMap(([, choice]) => choice.words);
    const given: Record<string, string[]> = {};
    for (const [name, text] of [...passed, ...own]) (given[name] ??= []).push(text);
    const request = readRequest({
      ...given,
      program: programs,
      compilerFlags: flags.compilerFlags,
      '--': words,
    });
    for (let repeat = 0; repeat < repeats; repeat++) {
      const runSeed = (given.seed ? request.config.seed : seed) + repeat;
      const varying = combination.filter(([{ choices }]) => choices.length > 1);
      const settings = Object.fromEntries(
        varying.map(([{ name }, { label }]) => [name, numberOrText(label)]),
      );
      if (repeats > 1) settings.seed = runSeed;
      const options = [...passed, ...own, ['seed', runSeed]].map(
        ([name, text]) => `--${name}=${text}`,
      );
      const all = [...programs, ...textsOf(flags, 'compilerFlags'), ...options];
      distinct.set(JSON.stringify([all, words]), {
        name: '',
        settings,
        flags: all,
        words,
        request,
      });
    }
  }
  return [...distinct.values()].map((run, at) => ({
    ...run,
    name: String(at + 1).padStart(4, '0'),
  }));
}

/** `--protocol coma-f,ddm --fanout 2,4` is three runs. */
function withoutForeignOptions(combination: Combination): Combination {
  const chosen = combination.find(([{ name }]) => name === 'protocol')?.[1].label;
  const known = protocols.find(({ name }) => name === chosen?.toLowerCase());
  if (!known) return combination;
  const isForeign = (name: string) =>
    PROTOCOL_OPTIONS.includes(name) && name !== 'protocol' && !known.options?.[name];
  return combination.filter(([{ name }, { flags }]) => flags.length === 0 || !isForeign(name));
}

const numberOrText = (label: string) =>
  /^-?[\d.]+$/.test(label) && Number.isFinite(Number(label)) ? Number(label) : label;
