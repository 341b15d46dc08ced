/**
 * What a program means, worked out on its syntax tree with no graph, token or frame. A value is a
 * promise, so evaluation is eager and non-strict as it is on the machine. Once the host has no
 * promise left to settle, the program has either completed or deadlocked.
 */
import { setImmediate } from 'node:timers/promises';
import { check } from '../src/language/check.ts';
import { parse } from '../src/language/parser.ts';

const MOST_STEPS = 2_000_000;

class ErrorValue {
  constructor(readonly line) {}
}

/** A value that somebody will give later. */
function future() {
  let resolve;
  const promise = new Promise((given) => (resolve = given));
  return { promise, resolve };
}

/** Work whose completion something waits for: a run, an iteration, or what precedes a barrier. */
class Activity {
  pending = [];

  add(promise) {
    this.pending.push(promise);
    return promise;
  }

  async completion() {
    while (this.pending.length > 0) await this.pending.pop();
  }
}

class Structure {
  freed = false;

  constructor(length) {
    this.cells = Array.from({ length }, () => ({ ...future(), written: false, lazy: undefined }));
  }
}

class Lock {
  takers = [];

  constructor(public content) {}
}

const ARITHMETIC = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
};

function apply(line, operation, operands, type = 'number') {
  const error = operands.find((operand) => operand instanceof ErrorValue);
  if (error) return error;
  if (operands.some((operand) => typeof operand !== type)) return new ErrorValue(line);
  const result = operation(...operands);
  return typeof result === 'boolean' || Number.isFinite(result) ? result : new ErrorValue(line);
}

/** A scope maps names to promises, and inherits from the scope around it. */
const within = (scope, names) => Object.setPrototypeOf({ ...names }, scope);

class Interpreter {
  run = new Activity();
  steps = 0;
  failure;

  constructor(
    readonly definitions,
    readonly bound,
  ) {}

  /** Whatever awaits a failure goes no further. */
  fail(line, what, culprit?) {
    this.failure ??=
      culprit instanceof ErrorValue ? `line ${culprit.line}: error value` : `line ${line}: ${what}`;
    return future().promise;
  }

  start(expression, scope, activity) {
    if (++this.steps > MOST_STEPS) return this.fail(expression.at.line, 'too many steps');
    // Going through the host's queue keeps deep recursion off its stack.
    return activity.add(Promise.resolve().then(() => this.value(expression, scope, activity)));
  }

  async value(expression, scope, activity) {
    const start = (part) => this.start(part, scope, activity);
    const { line } = expression.at;
    switch (expression.kind) {
      case 'literal':
        return expression.value;
      case 'name':
        return scope[expression.name];
      case 'unary': {
        const operand = await start(expression.operand);
        return expression.operator === 'not'
          ? apply(line, (a) => !a, [operand], 'boolean')
          : apply(line, (a) => -a, [operand]);
      }
      case 'binary': {
        const { operator, left, right } = expression;
        if (operator === 'and') return (await this.test(line, start(left))) && start(right);
        if (operator === 'or') return (await this.test(line, start(left))) || start(right);
        const operands = await Promise.all([start(left), start(right)]);
        const onBooleans = ['==', '!='].includes(operator) && typeof operands[0] === 'boolean';
        return apply(line, ARITHMETIC[operator], operands, onBooleans ? 'boolean' : 'number');
      }
      case 'if': {
        const { condition, then, otherwise } = expression;
        return start((await this.test(line, start(condition))) ? then : otherwise);
      }
      case 'element':
        return this.read(await this.cellAt(line, start(expression.array), start(expression.index)));
      case 'call':
        return this.call(line, expression.name, expression.args.map(start), activity);
      case 'block': {
        const inner = await this.statements(expression.statements, scope, activity);
        return this.start(expression.result, inner, activity);
      }
      default:
        return this.loop(expression, scope, activity);
    }
  }

  async test(line, promise) {
    const value = await promise;
    return typeof value === 'boolean' ? value : this.fail(line, 'not a boolean', value);
  }

  /** Gives the statements' scope, once the last barrier has been passed. */
  async statements(statements, outer, activity, nexts?) {
    const bindings = new Map(
      statements.filter(({ kind }) => kind === 'bind').map(({ name }) => [name, future()]),
    );
    const scope = within(outer, promisesOf(bindings));
    let section = new Activity();
    for (const statement of statements) {
      if (statement.kind === 'barrier') {
        await section.completion();
        section = new Activity();
      } else if (statement.kind === 'store') section.add(this.store(statement, scope, section));
      else {
        const value = this.start(statement.value, scope, section);
        if (statement.kind === 'bind') bindings.get(statement.name).resolve(value);
        if (statement.kind === 'next') nexts.get(statement.name).resolve(value);
      }
    }
    activity.add(section.completion());
    return scope;
  }

  async loop({ at, head, bound, statements, result }, outer, activity) {
    const start = (part) => this.start(part, outer, activity);
    const [from, to] = head.kind === 'for' ? [start(head.from), start(head.to)] : [];
    const width = bound ? await start(bound) : this.bound;
    if (bound && !(Number.isInteger(width) && width >= 1))
      return this.fail(at.line, 'bad bound', width);
    const circulating = statements.filter(({ kind }) => kind === 'next').map(({ name }) => name);
    const completions = [];
    let values = {};
    for (let counter = await from; ; counter++) {
      const scope = within(outer, from ? { ...values, [head.name]: counter } : values);
      const goesOn = from
        ? apply(at.line, ARITHMETIC['<='], [counter, await to])
        : this.start(head.condition, scope, activity);
      if (!(await this.test(at.line, goesOn))) return this.start(result, scope, activity);
      await completions[completions.length - width];
      const nexts = new Map(circulating.map((name) => [name, future()]));
      const iteration = new Activity();
      iteration.add(this.statements(statements, scope, iteration, nexts));
      completions.push(activity.add(iteration.completion()));
      values = promisesOf(nexts);
    }
  }

  async call(line, name, args, activity) {
    const definition = this.definitions.find((candidate) => candidate.name === name);
    if (definition) {
      const names = Object.fromEntries(definition.parameters.map((each, i) => [each, args[i]]));
      return this.start(definition.body, within(null, names), activity);
    }
    const builtIn = name.toLowerCase();
    if (builtIn in Math) return apply(line, Math[builtIn], await Promise.all(args));
    return this[builtIn](line, ...(await Promise.all(args)));
  }

  array(line, length) {
    const valid = Number.isInteger(length) && length >= 0 && length <= 2 ** 24;
    return valid ? new Structure(length) : this.fail(line, 'bad length', length);
  }

  length(line, array) {
    if (array instanceof Structure) return array.cells.length;
    return array instanceof ErrorValue ? array : new ErrorValue(line);
  }

  async append(line, array, index, value) {
    const replaced = await this.cellAt(line, array, index);
    const values = await Promise.all(array.cells.map((cell) => this.read(cell)));
    const copy = new Structure(values.length);
    for (const [i, cell] of copy.cells.entries()) {
      cell.written = true;
      cell.resolve(array.cells[i] === replaced ? value : values[i]);
    }
    return copy;
  }

  async free(line, array) {
    (await this.live(line, array)).freed = true;
    return true;
  }

  cell(_, value) {
    return new Lock([value]);
  }

  take(line, lock) {
    if (!(lock instanceof Lock)) return this.fail(line, 'not a cell', lock);
    if (lock.content.length > 0) return lock.content.pop();
    return new Promise((resolve) => lock.takers.push(resolve));
  }

  put(line, lock, value) {
    if (!(lock instanceof Lock)) return this.fail(line, 'not a cell', lock);
    if (lock.content.length > 0) return this.fail(line, 'put into a full cell');
    if (lock.takers.length > 0) lock.takers.shift()(value);
    else lock.content.push(value);
    return true;
  }

  live(line, array) {
    if (!(array instanceof Structure)) return this.fail(line, 'not an array', array);
    return array.freed ? this.fail(line, 'use after free') : array;
  }

  async cellAt(line, promisedArray, promisedIndex) {
    const [array, index] = await Promise.all([promisedArray, promisedIndex]);
    const { cells } = await this.live(line, array);
    return (typeof index === 'number' && cells[index]) || this.fail(line, 'bad index', index);
  }

  async store({ at, array, index, value, lazy }, scope, activity) {
    const start = (part) => this.start(part, scope, activity);
    const [cell, stored] = await Promise.all([
      this.cellAt(at.line, start(array), start(index)),
      lazy || start(value),
    ]);
    if (cell.written) return this.fail(at.line, 'second write');
    cell.written = true;
    if (!lazy) return cell.resolve(stored);
    cell.lazy = () => cell.resolve(this.start(value, scope, this.run));
    if (cell.wanted) this.read(cell);
  }

  read(cell) {
    const { lazy } = cell;
    cell.wanted = true;
    cell.lazy = undefined;
    lazy?.();
    return cell.promise;
  }

  async output(value) {
    if (value instanceof ErrorValue) return this.fail(value.line, 'error value');
    if (!(value instanceof Structure)) return value;
    const elements = [];
    for (const cell of (await this.live(1, value)).cells) {
      const element = cell.written ? await this.read(cell) : null;
      await this.run.completion();
      elements.push(await this.output(element));
    }
    return elements;
  }

  async main(args) {
    const value = await this.run.add(this.call(1, 'main', args, this.run));
    await this.run.completion();
    return this.output(value);
  }
}

const promisesOf = (futures) =>
  Object.fromEntries([...futures].map(([name, { promise }]) => [name, promise]));

/** Gives main's value and how many expressions were evaluated. Throws if the run fails. */
export async function interpret(source, { args = [], bound = Infinity } = {}) {
  const definitions = parse(source);
  check(definitions);
  const interpreter = new Interpreter(definitions, bound);
  const stalled = Symbol('stalled');
  const output = await Promise.race([interpreter.main(args), setImmediate(stalled)]);
  if (interpreter.failure) throw new Error(interpreter.failure);
  if (output === stalled) throw new Error('deadlock');
  return { output, steps: interpreter.steps };
}
