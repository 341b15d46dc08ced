import { comaF } from './coma-f/index.ts';
import type { Protocol } from './protocol.ts';

export const protocols: readonly Protocol[] = [comaF];

export function protocolNamed(name: string): Protocol {
  const protocol = protocols.find((candidate) => candidate.name === name);
  if (!protocol) throw new RangeError(`there is no protocol "${name}"`);
  return protocol;
}
