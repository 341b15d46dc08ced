import { comaF } from './coma-f/index.ts';
import type { Protocol } from './protocol.ts';

export const protocols: readonly Protocol[] = [comaF];

export function protocolNamed(name: string, mutantName?: string | null): Protocol {
  const protocol = protocols.find((candidate) => candidate.name === name);
  if (!protocol) throw new RangeError(`there is no protocol "${name}"`);
  if (!mutantName) return protocol;
  const mutant = protocol.mutants.find((candidate) => candidate.name === mutantName);
  if (!mutant) throw new RangeError(`${name} has no mutant "${mutantName}"`);
  return { ...protocol, ...mutant, name };
}
