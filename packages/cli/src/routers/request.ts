/** Turns the words of `floe routers` into an operation, and the routers that are to perform it. */
import type { RouterRequest } from '@floe/cluster';
import {
  Address,
  at,
  InputError,
  linkAt,
  listed,
  MODES,
  objectionTo,
  oneOf,
  portControlNames,
  PORTS,
  quoted,
  SIGNAL_ERRORS,
  type Operation,
  type Topology,
} from '@floe/machine';

const MOST_NAMES_LISTED = 12;
const NAMED_REGISTERS = ['control', 'credits', 'errors'] as const;

const OPERANDS = {
  show: [],
  read: ['ADDRESS'],
  write: ['ADDRESS', 'VALUE'],
  mode: ['MODE'],
  reset: [],
  inject: ['PORT', 'ERROR'],
} as const;
const ACTIONS = [...(Object.keys(OPERANDS) as (keyof typeof OPERANDS)[]), ...portControlNames];

/** What is wrong whatever the machine is refused at once. Names wait until the machine is known. */
export function parseRequest(
  [word = 'show', ...operands]: readonly string[],
  routerTexts: readonly string[],
): (topology: Topology) => RouterRequest {
  const action = oneOf(word, ACTIONS, 'action');
  const expected = action in OPERANDS ? OPERANDS[action as keyof typeof OPERANDS] : ['PORT'];
  const usage = `floe routers ${[action, ...expected].join(' ')}`;
  if (operands.length !== expected.length) throw new InputError(`use "${usage}"`);
  const operationAt = parseOperation(action, operands);
  const names = routerTexts.flatMap((text) => text.split(','));

  return (topology) => {
    const all = topology.switches.map(({ name }) => name);
    const chosen = [...new Set(names.map((text) => at('--router', () => routerNamed(text, all))))];
    const routers = chosen.length > 0 ? chosen : all;
    if (action !== 'show' && routers.length > 1)
      throw new InputError(`"${usage}" acts on one router; give --router ${someOf(all)}`);
    return { routers, operation: operationAt((text) => portNamed(text, routers[0]!, topology)) };
  };
}

function parseOperation(
  action: (typeof ACTIONS)[number],
  [first = '', second = '']: readonly string[],
): (portNamed: (text: string) => number) => Operation {
  const anywhere = (operation: Operation) => () => operation;
  switch (action) {
    case 'show':
      return anywhere({ kind: 'look' });
    case 'read':
      return anywhere({ kind: 'read', address: checkedAddress(first) });
    case 'write': {
      const value = parseHexadecimal(second, 'a value of up to 32 bits in hexadecimal');
      return anywhere({ kind: 'write', address: checkedAddress(first, value), value });
    }
    case 'mode':
      return anywhere({ kind: 'mode', mode: oneOf(first, MODES, 'mode') });
    case 'reset':
      return anywhere({ kind: 'write', address: Address.reset, value: 0 });
    case 'inject': {
      const error = oneOf(second, SIGNAL_ERRORS, 'injectable error');
      return (port) => ({ kind: 'inject', port: port(first), error });
    }
    default:
      return (port) => ({ kind: 'control', port: port(first), control: action });
  }
}

/** The manual's addresses are hexadecimal, so `200` and `0x200` are the same. */
function parseHexadecimal(text: string, expected: string): number {
  const [, digits] = /^(?:0x)?0*([\da-f]{1,8})$/i.exec(text.trim().replaceAll('_', '')) ?? [];
  if (digits === undefined) throw new InputError(`${quoted(text)} is not ${expected}`);
  return parseInt(digits, 16);
}

function checkedAddress(text: string, valueToWrite?: number): number {
  const name = NAMED_REGISTERS.find((candidate) => candidate === text.trim().toLowerCase());
  const expected = `an address in hexadecimal, such as 300, or ${listed(NAMED_REGISTERS, 'or')}`;
  const address = name ? Address[name] : parseHexadecimal(text, expected);
  const objection = objectionTo(address, valueToWrite);
  if (objection !== undefined) throw new InputError(objection);
  return address;
}

function someOf(names: readonly string[]): string {
  return names.length > MOST_NAMES_LISTED
    ? `${names.slice(0, MOST_NAMES_LISTED).join(', ')} and so on to ${names.at(-1)}`
    : listed(names, 'or');
}

function routerNamed(text: string, routers: readonly string[]): string {
  const name = text.trim().toLowerCase();
  if (routers.includes(name)) return name;
  throw new InputError(`this machine has no router ${quoted(text)}; use ${someOf(routers)}`);
}

/** A port goes by its number, or by the name of what it leads to. */
function portNamed(text: string, router: string, topology: Topology): number {
  const neighbours = Array.from(
    { length: PORTS },
    (_, port) => linkAt(topology, { name: router, port })?.neighbour,
  );
  const name = text.trim().toLowerCase();
  const port = neighbours.findIndex((neighbour, port) => name === neighbour || name === `${port}`);
  if (port >= 0) return port;
  const names = neighbours.filter((neighbour) => neighbour !== undefined);
  throw new InputError(
    `${router} has no port ${quoted(text)}; use 0 to ${PORTS - 1}, or the neighbour ${listed(names, 'or')}`,
  );
}
