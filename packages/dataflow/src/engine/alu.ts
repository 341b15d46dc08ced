/** The pure operations. */
import type { PureOperation } from '../operations.ts';
import { Fault, Mistake, Pointer, unfit, type Value } from '../values.ts';

export type Compute = (left: Value, right: Value, ip: number) => Value;

const mistakeIn = (left: Value, right: Value, ip: number): Mistake =>
  left instanceof Mistake
    ? left
    : right instanceof Mistake
      ? right
      : new Mistake('an operand of the wrong type', ip);

const finite = (result: number, ip: number): Value =>
  Number.isFinite(result) ? result : new Mistake('a result that is not a finite number', ip);

const onNumbers =
  (compute: (left: number, right: number, ip: number) => Value): Compute =>
  (left, right, ip) =>
    typeof left === 'number' && typeof right === 'number'
      ? compute(left, right, ip)
      : mistakeIn(left, right, ip);

const onNumber =
  (compute: (operand: number) => number): Compute =>
  (operand, _, ip) =>
    typeof operand === 'number' ? finite(compute(operand), ip) : mistakeIn(operand, operand, ip);

const division = (divide: (left: number, right: number) => number) =>
  onNumbers((left, right, ip) =>
    right === 0 ? new Mistake('a division by zero', ip) : finite(divide(left, right), ip),
  );

const equality =
  (wanted: boolean): Compute =>
  (left, right, ip) =>
    typeof left === typeof right && typeof left !== 'object'
      ? (left === right) === wanted
      : mistakeIn(left, right, ip);

export function pointerIn(value: Value, ip: number): Pointer {
  if (value instanceof Pointer) return value;
  throw unfit(ip, value, 'what is indexed, taken or freed', 'an array or a cell');
}

export function wordAt(base: Value, offset: Value, ip: number): Pointer {
  const { array, length, site, index } = pointerIn(base, ip);
  if (typeof offset !== 'number' || !Number.isInteger(offset))
    throw unfit(ip, offset, 'an index', 'a whole number');
  const word = index + offset;
  if (word >= 0 && word < length) return new Pointer(array, length, site, word);
  throw new Fault(ip, `index ${word} is out of range for an array of length ${length}`);
}

const first: Compute = (left) => left;

export const ALU: Record<PureOperation, Compute> = {
  identity: first,
  gate: first,
  signal: first,
  add: onNumbers((left, right, ip) => finite(left + right, ip)),
  subtract: onNumbers((left, right, ip) => finite(left - right, ip)),
  multiply: onNumbers((left, right, ip) => finite(left * right, ip)),
  divide: division((left, right) => left / right),
  remainder: division((left, right) => left % right),
  min: onNumbers((left, right) => Math.min(left, right)),
  max: onNumbers((left, right) => Math.max(left, right)),
  pow: onNumbers((left, right, ip) => finite(left ** right, ip)),
  equal: equality(true),
  unequal: equality(false),
  less: onNumbers((left, right) => left < right),
  'at-most': onNumbers((left, right) => left <= right),
  greater: onNumbers((left, right) => left > right),
  'at-least': onNumbers((left, right) => left >= right),
  not: (value, _, ip) => (typeof value === 'boolean' ? !value : mistakeIn(value, value, ip)),
  negate: onNumber((value) => -value),
  abs: onNumber(Math.abs),
  floor: onNumber(Math.floor),
  ceil: onNumber(Math.ceil),
  round: onNumber(Math.round),
  sqrt: onNumber(Math.sqrt),
  exp: onNumber(Math.exp),
  log: onNumber(Math.log),
  sin: onNumber(Math.sin),
  cos: onNumber(Math.cos),
  length: (value, _, ip) => (value instanceof Pointer ? value.length : mistakeIn(value, value, ip)),
  index: wordAt,
};
