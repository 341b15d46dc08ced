import { ccNuma } from './cc-numa/index.ts';
import { comaF } from './coma-f/index.ts';
import { ddm } from './ddm/index.ts';
import { phd } from './phd/index.ts';
import type { Protocol, ProtocolSettings } from './protocol.ts';
import { sComa } from './s-coma/index.ts';
import { startNg } from './start-ng/index.ts';
import { vsr } from './vsr/index.ts';
import { writeOnce } from './write-once/index.ts';

export const protocols: readonly Protocol[] = [
  comaF,
  vsr,
  ddm,
  phd,
  sComa,
  ccNuma,
  startNg,
  writeOnce,
];

export function protocolNamed(
  name: string,
  mutantName?: string | null,
  settings?: ProtocolSettings,
): Protocol {
  const standard = protocols.find((candidate) => candidate.name === name);
  if (!standard) throw new RangeError(`there is no protocol "${name}"`);
  const protocol =
    (settings && standard.with?.({ ...defaultsOf(standard), ...settings })) ?? standard;
  if (!mutantName) return protocol;
  const mutant = protocol.mutants.find((candidate) => candidate.name === mutantName);
  if (!mutant) throw new RangeError(`${name} has no mutant "${mutantName}"`);
  return { ...protocol, ...mutant, name };
}

const defaultsOf = ({ options = {} }: Protocol): ProtocolSettings =>
  Object.fromEntries(Object.entries(options).map(([name, option]) => [name, option.default]));
