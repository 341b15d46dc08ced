/** The options that protocols declare. Two may share a name, so a value is read once the protocol is known. */
import {
  protocolNamed,
  protocols,
  type ProtocolOption,
  type ProtocolSettings,
} from '@floe/coherence';
import { at, InputError, listed, oneOf } from './input-error.ts';
import { parseBytes, parseInteger } from './quantities.ts';

/** By the option's name: its text, and where that was given. */
export type GivenToProtocol = Record<string, { text: string; where: string }>;

const takersOf = (name: string) => protocols.filter(({ options }) => options?.[name]);

export const protocolOptionNames = [
  ...new Set(protocols.flatMap(({ options = {} }) => Object.keys(options))),
];

/** For help, which covers every protocol that takes the option. */
export function describeProtocolOption(name: string): string {
  const takersByText = new Map<string, string[]>();
  for (const protocol of takersOf(name)) {
    const option = protocol.options![name]!;
    const text = `${option.description} (${rangeOf(option)}; ${option.default} by default)`;
    takersByText.set(text, [...(takersByText.get(text) ?? []), protocol.name]);
  }
  return [...takersByText]
    .map(([text, names]) => `For ${listed(names, 'and')}: ${text}`)
    .join('. ');
}

/** Every option of the protocol, with the defaults filled in. */
export function readProtocolOptions(protocol: string, given: GivenToProtocol): ProtocolSettings {
  const { options = {} } = protocolNamed(protocol);
  for (const [name, { where }] of Object.entries(given)) {
    if (options[name]) continue;
    const takers = listed(
      takersOf(name).map((taker) => taker.name),
      'and',
    );
    throw new InputError(
      `${where}: this means nothing for ${protocol}; it is an option of ${takers}`,
    );
  }
  return Object.fromEntries(
    Object.entries(options).map(([name, option]) => {
      const value = given[name];
      return [name, value ? at(value.where, () => read(option, value.text)) : option.default];
    }),
  );
}

function rangeOf(option: ProtocolOption): string {
  if ('choices' in option) return listed(option.choices, 'or');
  return `${option.least} to ${option.most}${option.inBytes ? ' bytes' : ''}`;
}

function read(option: ProtocolOption, text: string): string | number {
  if ('choices' in option) return oneOf(text, option.choices);
  return parseInteger(option.inBytes ? String(parseBytes(text)) : text, option.least, option.most);
}

/** The flags that give these settings, with the defaults left out. */
export function protocolFlags(protocol: string, settings: ProtocolSettings): string[] {
  return Object.entries(protocolNamed(protocol).options ?? {}).flatMap(([name, option]) =>
    [undefined, option.default].includes(settings[name])
      ? []
      : [`--${name}`, String(settings[name])],
  );
}

/** A result has them under names such as `pageSize`. */
export const inCamelCase = (settings: ProtocolSettings): ProtocolSettings =>
  Object.fromEntries(
    Object.entries(settings).map(([name, value]) => [
      name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()),
      value,
    ]),
  );

/** The settings among a result's `config`. */
export function settingsIn(config: { protocol: string }): ProtocolSettings {
  const names = Object.keys(protocolNamed(config.protocol).options ?? {});
  const keys = Object.keys(inCamelCase(Object.fromEntries(names.map((name) => [name, 0]))));
  return Object.fromEntries(
    names.map((name, at) => [name, (config as ProtocolSettings)[keys[at]!]!]),
  );
}
