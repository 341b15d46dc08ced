/** Joins the machine's options to yargs, which only collects their text. */
import type { Options } from 'yargs';
import {
  at,
  InputError,
  listed,
  oneOf,
  options,
  parseInteger,
  protocolNamed,
  type Given,
} from '@floe/machine';

export type Flags = Readonly<Record<string, unknown>>;

export const textFlag = (description: string, defaultDescription?: string): Options => ({
  type: 'string',
  requiresArg: true,
  description,
  ...(defaultDescription !== undefined && { defaultDescription }),
});

export const jsonFlag: Options = {
  type: 'boolean',
  description: 'Print one JSON object and nothing else',
};

export function machineFlags(names: readonly string[]): Record<string, Options> {
  return Object.fromEntries(
    names.map((name) => {
      const option = options[name]!;
      const group = option.appliesTo === 'dataflow' ? 'Dataflow:' : 'Machine:';
      return [name, { ...textFlag(option.description, option.default), group }];
    }),
  );
}

/** Every value that a flag was given. */
export function textsOf(flags: Flags, name: string): string[] {
  const texts = [flags[name] ?? []].flat().map(String);
  if (texts.includes('')) throw new InputError(`--${name} needs a value`);
  return texts;
}

/** The last value that a flag was given. */
export const textOf = (flags: Flags, name: string): string | undefined =>
  textsOf(flags, name).at(-1);

export function givenIn(flags: Flags, names: readonly string[]): Given[] {
  return names.flatMap((name) =>
    textsOf(flags, name).map((text) => ({ name, text, where: `--${name}` })),
  );
}

export const mutantFlag = textFlag(
  'Plant a known defect, to show that the check can fail (see floe list)',
);

/** The name of the mutant that `--mutant` asks for, if any. */
export function mutantAmong(
  flags: Flags,
  mutants: readonly { name: string }[],
): string | undefined {
  const text = textOf(flags, 'mutant');
  const names = mutants.map(({ name }) => name);
  return text === undefined ? undefined : at('--mutant', () => oneOf(text, names, 'mutant'));
}

export const mutantIn = (flags: Flags, protocol: string): string | undefined =>
  mutantAmong(flags, protocolNamed(protocol).mutants);

const FEATURES = ['columns', 'curiosity', 'tasks'] as const;

export const featureFlag = textFlag(`Verify an extension of the memory: ${listed(FEATURES, 'or')}`);

export function featureIn(flags: Flags, protocol: string): (typeof FEATURES)[number] | undefined {
  const text = textOf(flags, 'feature');
  if (text === undefined) return undefined;
  const feature = at('--feature', () => oneOf(text, FEATURES, 'feature'));
  if (feature === 'tasks' || protocolNamed(protocol).features?.includes(feature)) return feature;
  throw new InputError(`--feature: ${protocol} has no ${feature}`);
}

export function integerIn(
  flags: Flags,
  name: string,
  least: number,
  most: number,
): number | undefined {
  const text = textOf(flags, name);
  return text === undefined ? undefined : at(`--${name}`, () => parseInteger(text, least, most));
}
