import type { Options } from 'yargs';
import {
  describeFault,
  faultInFlag,
  InputError,
  readFaultFile,
  resolveFaults,
  type Fault,
  type GivenFault,
} from '@floe/machine';
import { textFlag, textsOf, type Flags } from './flags.ts';

export const faultFlags: Record<string, Options> = {
  fault: {
    ...textFlag('Inject a fault, such as drop:rate=5% or chaos (see floe list); repeats'),
    group: 'Faults:',
  },
  faults: { ...textFlag('A plan: a YAML or JSON list of faults'), group: 'Faults:' },
};

export function givenFaults(flags: Flags): GivenFault[] {
  return [
    ...textsOf(flags, 'faults').flatMap(readFaultFile),
    ...textsOf(flags, 'fault').map((text) => faultInFlag(text)),
  ];
}

/** For the checks, whose programs have no barriers to count. */
export function faultsForCheck(flags: Flags, nodes: number): Fault[] {
  const given = givenFaults(flags);
  const faults = resolveFaults(given, nodes);
  const index = faults.findIndex(({ barrier }) => barrier !== undefined);
  if (index >= 0)
    throw new InputError(
      `${given[index]!.where}: this command passes no barriers; use at= instead`,
    );
  return faults;
}

/** The words that give these faults again. */
export const faultWords = (faults: readonly Fault[]): string[] =>
  faults.flatMap((fault) => ['--fault', describeFault(fault)]);
