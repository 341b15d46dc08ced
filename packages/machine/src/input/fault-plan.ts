/** Faults as users give them: `drop:rate=5%` in a flag, or a list in a YAML or JSON file. */
import { isAbsolute, join } from 'node:path';
import { fatTree, type Topology } from '@floe/fabric';
import { faultKindNames, faultKinds, MOST_FAULTS, type Fault } from '../faults/fault.ts';
import { fieldsOf, parseValues, textOf, type Value } from './document.ts';
import { at, canonical, InputError, listed, oneOf, quoted } from './input-error.ts';
import { parseDurationMs, parseFraction, parseInteger } from './quantities.ts';
import { readTextFile } from './text-file.ts';

const PLAN_LIMIT_BYTES = 2 ** 20;
const PLAN_VERSION = 1;
const MOST_NAMES_LISTED = 24;

/** A fault whose names have not yet been checked against a machine. */
export interface GivenFault {
  where: string;
  fields: { key: string; text: string; where: string }[];
}

export function faultInFlag(text: string, where = `--fault ${text}`): GivenFault {
  const [, kind = '', rest = ''] = /^([^:]*):?(.*)$/s.exec(text) ?? [];
  const fields = rest
    .split(',')
    .filter((pair) => pair.trim() !== '')
    .map((pair) => {
      const [, key, value] = /^([^=]*)=(.*)$/s.exec(pair) ?? [];
      if (key === undefined || value === undefined) {
        throw new InputError(
          `${where}: ${quoted(pair)} is not key=value; join several nodes with +`,
        );
      }
      return { key: key.trim(), text: value.trim(), where };
    });
  return { where, fields: [{ key: 'kind', text: kind, where }, ...fields] };
}

/** A plan is a list of faults, or `{ version: 1, faults: [...] }`. A bare list is version 1. */
export function readFaultFile(path: string): GivenFault[] {
  let plan = parseValues(readTextFile(path, PLAN_LIMIT_BYTES), path);
  if (plan.kind === 'map') {
    const { fields } = plan;
    const part = (name: string) => fields.find(({ key }) => canonical(key) === name)?.value;
    const version = part('version');
    if (version && textOf(version) !== String(PLAN_VERSION)) {
      throw new InputError(`${version.where}: this Floe reads plans of version ${PLAN_VERSION}`);
    }
    const others = fields.filter(({ key }) => !['version', 'faults'].includes(canonical(key)));
    plan = (others.length === 0 && part('faults')) || plan;
  }
  if (plan.kind === 'list') return plan.items.map(faultIn);
  throw new InputError(
    `${plan.where}: a plan is a list of faults, such as "- { kind: drop, rate: 0.05 }"`,
  );
}

/** The `faults` of a configuration file in `folder`: a list, one fault, or the name of a plan. */
export function faultsIn(value: Value, folder: string): GivenFault[] {
  if (value.kind === 'empty') return [];
  if (value.kind === 'list') return value.items.map(faultIn);
  if (value.kind !== 'text' || !/\.(ya?ml|json)$/i.test(value.text)) return [faultIn(value)];
  return readFaultFile(isAbsolute(value.text) ? value.text : join(folder, value.text));
}

function faultIn(value: Value): GivenFault {
  if (value.kind === 'text') return faultInFlag(value.text, value.where);
  const fields = fieldsOf(value, 'kind: drop').map(({ key, value: field, where }) => {
    const text = field.kind === 'list' ? field.items.map(textOf).join('+') : textOf(field);
    // A result stores times as numbers, under names such as `atMs`.
    return key.endsWith('Ms')
      ? { key: key.slice(0, -2), text: `${text}ms`, where }
      : { key, text, where };
  });
  return { where: value.where, fields };
}

export function resolveFaults(given: readonly GivenFault[], nodes: number): Fault[] {
  if (given.length > MOST_FAULTS)
    throw new InputError(`${given[MOST_FAULTS]!.where}: a run is limited to ${MOST_FAULTS} faults`);
  const topology = fatTree(nodes);
  return given.map((fault) => resolveFault(fault, topology));
}

function resolveFault({ where, fields }: GivenFault, topology: Topology): Fault {
  const kindField = fields.find(({ key }) => canonical(key) === 'kind');
  if (!kindField)
    throw new InputError(`${where}: a fault needs a kind; use ${listed(faultKindNames, 'or')}`);
  const kind = at(kindField.where, () => oneOf(kindField.text, faultKindNames, 'fault kind'));
  const { needs, allows, example } = faultKinds[kind];
  const keys = [
    ...needs,
    ...allows,
    'at',
    'barrier',
    ...(kind === 'node-crash' ? [] : ['for' as const]),
  ] as const;

  const fault: Fault = { kind };
  const seen = new Set<string>();
  for (const field of fields.filter((other) => other !== kindField)) {
    at(field.where, () => {
      const key = oneOf(field.key, keys, `${kind} key`);
      if (seen.has(key)) throw new InputError(`${key} is given twice`);
      seen.add(key);
      Object.assign(
        fault,
        at(key, () => READERS[key](field.text, topology)),
      );
    });
  }
  const missing = needs.find((key) => !seen.has(key));
  if (missing) throw new InputError(`${where}: ${kind} needs ${missing}, as in ${kind}:${example}`);
  return fault;
}

const READERS = {
  rate: (text) => ({ rate: parseFraction(text) }),
  by: (text) => ({ byMs: parseDurationMs(text) }),
  jitter: (text) => ({ jitterMs: parseDurationMs(text) }),
  at: (text) => ({ atMs: parseDurationMs(text) }),
  for: (text) => ({ forMs: parseDurationMs(text) }),
  barrier: (text) => ({ barrier: parseInteger(text, 1, 2 ** 31 - 1) }),
  node: (text, { nodes }) => ({ node: named(text, nodes, 'node') }),
  router: (text, { switches }) => ({
    router: named(
      text,
      switches.map(({ name }) => name),
      'router',
    ),
  }),
  link(text, { links }) {
    const names = links.map(({ name }) => name);
    const reversed = text.toLowerCase().split('-').reverse().join('-');
    return { link: named(names.includes(reversed) ? reversed : text, names, 'link') };
  },
  nodes(text, topology) {
    const nodes = [
      ...new Set(text.split(/[+,]/).map((name) => named(name, topology.nodes, 'node'))),
    ];
    if (nodes.length === topology.nodes.length)
      throw new InputError('that is every node, so nobody would be cut off');
    return { nodes };
  },
} satisfies Record<string, (text: string, topology: Topology) => Partial<Fault>>;

function named(text: string, names: readonly string[], what: string): string {
  const name = text.trim().toLowerCase();
  if (names.includes(name)) return name;
  const shown =
    names.length > MOST_NAMES_LISTED
      ? [...names.slice(0, MOST_NAMES_LISTED), `so on to ${names.at(-1)}`]
      : names;
  throw new InputError(
    `this machine has no ${what} ${quoted(text)}; it has ${listed(shown, 'and')}`,
  );
}
