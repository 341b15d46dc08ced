/**
 * Makes programs that end, have one answer, and do not deadlock even at bound 1.
 *
 * Everything is made from things made before it, so no wait is circular. Statements between two
 * barriers are then shuffled, which gives forward references and reads that precede their writes.
 * An array that other code can name is never empty, is filled in the end, and is never freed.
 *
 * A scope is a list of `{ name, type }`. A budget is roughly how many expressions may be evaluated.
 */
import fc from 'fast-check';

const TYPES = ['number', 'number', 'number', 'boolean', 'number[]', 'boolean[]', 'number[][]'];
const ERRORS = ['1 / 0', '2 % 0', 'sqrt(-1)', 'true + 1', 'not 3', 'exp(1000)', '1 == true'];

const isArray = (type) => type.endsWith('[]');
const elementOf = (type) => type.slice(0, -2);
const without = (scope, name) => scope.filter((variable) => variable.name !== name);
const extended = (scope, name, type) => [...without(scope, name), { name, type }];
const block = (statements, result) => `{ ${statements.join(';\n')}\nin ${result} }`;

class Author {
  definitions = [];
  functions = [];
  names = 0;
  draws;

  constructor(
    seed,
    readonly dynamic,
  ) {
    [this.draws] = fc.sample(fc.infiniteStream(fc.nat()), { seed, numRuns: 1, unbiased: true });
  }

  below(limit) {
    return this.draws.next().value % limit;
  }

  oneIn(odds) {
    return this.below(odds) === 0;
  }

  pick(choices) {
    return choices[this.below(choices.length)];
  }

  some(most, make) {
    return Array.from({ length: this.below(most + 1) }, make);
  }

  /** Runs one of the makers. An entry that is not a function does not apply here. */
  either(...makers) {
    return this.pick(makers.filter((maker) => typeof maker === 'function'))();
  }

  shuffled(items) {
    const left = [...items];
    return items.map(() => left.splice(this.below(left.length), 1)[0]);
  }

  fresh(prefix) {
    return `${prefix}${this.names++}`;
  }

  /** Now and then, a name that hides an outer one. */
  local(prefix, scope) {
    return scope.length > 0 && this.oneIn(8) ? this.pick(scope).name : this.fresh(prefix);
  }

  program(budget) {
    this.some(3, () => this.define(budget / (6 + this.below(20))));
    const parameters = this.some(2, () => ({ name: this.fresh('n'), type: 'number' }));
    const type = this.pick(TYPES);
    const body = this.block(type, parameters, budget);
    this.definitions.push(`def main(${parameters.map(({ name }) => name)}) = ${body};`);
    return {
      source: this.shuffled(this.definitions).join('\n'),
      args: parameters.map(() => this.below(9) - 2),
    };
  }

  define(budget) {
    const name = this.fresh('f');
    const type = this.pick(TYPES);
    const scope = this.some(3, () => ({ name: this.fresh('p'), type: this.pick(TYPES) }));
    const header = (parameters) => `def ${name}(${parameters.map((each) => each.name)}) =`;
    const recursive = this.dynamic && this.oneIn(2);
    if (recursive) {
      // The first argument is at most 2 and falls with each call, which makes up to 7 calls.
      const inner = [{ name: this.fresh('depth'), type: 'number' }, ...scope];
      const depth = inner[0].name;
      const results = [{ name: this.fresh('r'), type }];
      if (this.oneIn(2)) results.push({ name: this.fresh('r'), type });
      const calls = results.map((result) => {
        const args = scope.map((parameter) => this.expression(parameter.type, inner, 2));
        return `${result.name} = ${name}(${[`${depth} - 1`, ...args]})`;
      });
      const step = block(calls, this.expression(type, [...inner, ...results], budget / 4));
      const base = this.expression(type, inner, budget / 8);
      this.definitions.push(`${header(inner)} if ${depth} <= 0 then ${base} else ${step};`);
    } else this.definitions.push(`${header(scope)} ${this.expression(type, scope, budget)};`);
    this.functions.push({ name, type, recursive, parameters: scope, cost: budget });
  }

  expression(type, scope, budget) {
    if (budget < 2) return this.leaf(type, scope);
    const part = (partType, share = 2) => this.expression(partType, scope, (budget - 1) / share);
    const callable = this.functions.filter((each) => each.type === type && each.cost <= budget * 2);
    const call = callable.length > 0 && (() => this.call(this.pick(callable), scope, budget / 2));
    const large = budget >= 8;
    return this.either(
      () => this.particular(type, scope, budget, part),
      () => this.particular(type, scope, budget, part),
      () => `(if ${part('boolean', 4)} then ${part(type)} else ${part(type)})`,
      budget >= 4 && (() => this.block(type, scope, budget)),
      large && (() => this.loop(type, scope, budget)),
      large && TYPES.includes(`${type}[]`) && (() => this.read(type, scope, budget)),
      call,
      call,
    );
  }

  leaf(type, scope) {
    const named = (wanted) => scope.filter((variable) => variable.type === wanted);
    if (named(`${type}[]`).length > 0 && this.oneIn(3))
      return this.element(this.pick(named(`${type}[]`)).name, scope);
    // The later of two draws, so that what was bound last is used most.
    const candidates = named(type);
    if (candidates.length > 0 && !this.oneIn(5))
      return candidates[Math.max(this.below(candidates.length), this.below(candidates.length))]
        .name;
    if (type === 'number') return this.pick(['0', '1', '2', '3', '7', '-1', '-4', '0.5', '2.5e1']);
    if (type === 'boolean') return this.pick(['true', 'false']);
    const array = this.fresh('a');
    return block(
      [`${array} = array(1)`, `${array}[0] = ${this.leaf(elementOf(type), scope)}`],
      array,
    );
  }

  /** The forms that only one type has. Products are kept small, so that nothing overflows. */
  particular(type, scope, budget, part) {
    if (isArray(type)) {
      const array = this.fresh('a');
      return this.either(
        () => block(this.shuffled(this.filled(array, type, scope, budget)), array),
        () => `append(${part(type)}, 0, ${part(elementOf(type))})`,
        () => {
          const copy = `append(${array}, length(${array}) - 1, ${part(elementOf(type))})`;
          return block([`${array} = ${part(type)}`], copy);
        },
      );
    }
    const [number, boolean] = [() => part('number'), () => part('boolean')];
    if (type === 'boolean')
      return this.either(
        () => `(${number()} ${this.pick(['<', '<=', '>', '>='])} ${number()})`,
        () => `(${number()} ${this.pick(['<', '>=', '==', '!='])} ${number()})`,
        () => `(${boolean()} ${this.pick(['and', 'or', 'and', 'or', '==', '!='])} ${boolean()})`,
        () => `(not ${boolean()})`,
      );
    return this.either(
      () => `(${number()} + ${number()})`,
      () => `(${number()} - ${number()})`,
      () => `(${number()} * ${number()} % 1009)`,
      () => `(${number()} / (1 + abs(${number()})))`,
      () => `${this.pick(['min', 'max'])}(${number()}, ${number()})`,
      () => `${this.pick(['-', 'abs', 'floor', 'ceil', 'round', 'sin', 'cos'])}(${number()})`,
      () => `${this.pick(['sqrt', 'log', 'exp'])}(1 + pow(${number()} % 2, 2))`,
      () => `length(${part('number[]')})`,
      budget >= 6 && (() => this.counter(scope, budget)),
      budget >= 6 && (() => this.sequence(scope, budget)),
      budget >= 6 && (() => this.scratch(scope, budget)),
      budget >= 6 && (() => this.feedback(scope, budget)),
    );
  }

  /** A whole number from 0 to `limit` - 1. */
  small(limit, scope) {
    return `floor(abs(${this.leaf('number', scope)})) % ${limit}`;
  }

  element(array, scope) {
    const numbers = scope.filter(({ type }) => type === 'number');
    const last = `length(${array}) - 1`;
    return `${array}[${this.pick(['0', last, this.small(`length(${array})`, numbers)])}]`;
  }

  read(type, scope, budget) {
    return `(${this.expression(`${type}[]`, scope, budget - 1)})[0]`;
  }

  call({ name, parameters, recursive }, scope, budget) {
    const args = parameters.map(({ type }) => this.expression(type, scope, budget / 3));
    if (recursive) args.unshift(this.oneIn(2) ? this.small(3, scope) : this.below(3));
    return `${name}(${args.join(', ')})`;
  }

  bound(scope) {
    return this.oneIn(3) ? ` bound ${this.pick([1, 2, 3, `1 + ${this.small(3, scope)}`])}` : '';
  }

  /** Statements that make an array and write, or promise, each of its elements. */
  filled(array, type, scope, budget) {
    const length = 1 + this.below(4);
    const lazy = () => (this.dynamic && this.oneIn(4) ? 'lazy ' : '');
    const value = (inner) => this.expression(elementOf(type), inner, budget / length - 1);
    const i = this.fresh('i');
    const counted = extended(scope, i, 'number');
    const over = (first, store) =>
      `{ for ${i} <- ${first} to ${length - 1}${this.bound(scope)} do ${store} finally 0 }`;
    const stores = this.either(
      () => Array.from({ length }, (_, k) => `${array}[${k}] = ${lazy()}${value(scope)}`),
      () => [over(0, `${array}[${i}] = ${lazy()}${value(counted)}`)],
      () => {
        const before = this.fresh('before');
        const recurrence = block(
          [`${before} = ${array}[${i} - 1]`],
          value(extended(counted, before, elementOf(type))),
        );
        return [
          `${array}[0] = ${value(scope)}`,
          over(1, `${array}[${i}] = ${lazy()}${recurrence}`),
        ];
      },
      () => {
        const arm = () => block([`${array}[${i}] = ${lazy()}${value(counted)}`], '0');
        return [
          over(0, `if ${this.expression('boolean', counted, 3)} then ${arm()} else ${arm()}`),
        ];
      },
    );
    return [`${array} = array(${length})`, ...stores];
  }

  /** Gives statements, and the scope that they make. `last` adds some to the final section. */
  statements(outer, budget, { kept = [], last = () => [] } = {}) {
    const count = this.below(5);
    const hidden = this.local('v', outer);
    const names = Array.from({ length: count }, () => this.fresh('v'));
    if (count > 0 && !kept.includes(hidden)) names[this.below(count)] = hidden;
    let scope = outer.filter(({ name }) => !names.includes(name));
    const statements = [];
    let section = [];
    for (const name of names) {
      const type = this.pick(TYPES);
      const share = budget / count;
      if (this.oneIn(8)) section.push(this.expression(type, scope, share / 2));
      if (this.oneIn(12)) section.push(this.harmlessError(scope));
      if (isArray(type) && this.oneIn(2)) section.push(...this.filled(name, type, scope, share));
      else section.push(`${name} = ${this.expression(type, scope, share)}`);
      scope = extended(scope, name, type);
      if (this.oneIn(6)) {
        statements.push(...this.shuffled(section), '---');
        section = [];
      }
    }
    return { statements: [...statements, ...this.shuffled([...section, ...last(scope)])], scope };
  }

  block(type, outer, budget) {
    const { statements, scope } = this.statements(outer, budget * 0.6);
    const result = this.expression(type, scope, budget * 0.4);
    // Most numbers reach the result, or a wrong one would go unseen.
    const terms = scope.filter((each) => each.type === type && !outer.includes(each));
    const seen = type === 'number' ? terms.filter(() => !this.oneIn(4)) : [];
    return block(statements, [result, ...seen.map(({ name }) => name)].join(' + '));
  }

  loop(type, outer, budget) {
    const trips = this.below(5);
    const share = budget / Math.max(trips, 1) / 2;
    const carried = this.fresh('s');
    const before = [`${carried} = ${this.expression(type, outer, budget / 8)}`];
    const isFor = !this.oneIn(3);
    const i = isFor ? this.local('i', outer) : this.fresh('i');
    const others = this.shuffled(without(outer, i)).slice(0, this.below(3));
    const circulating = [{ name: carried, type }, ...others];
    const counted = extended(extended(outer, carried, type), i, 'number');
    const first = this.below(4) - 1;
    const limit = this.oneIn(2)
      ? first + trips - 1
      : `${first - 1} + ${this.small(trips + 1, outer)}`;
    const head = isFor ? `for ${i} <- ${first} to ${limit}` : `while ${i} < ${trips}`;
    const proviso = !isFor && this.oneIn(3) ? ` and ${this.expression('boolean', counted, 4)}` : '';
    if (!isFor) before.push(`${i} = 0`);
    const next = (variable, scope) => {
      const value = this.expression(variable.type, scope, this.oneIn(4) ? 0 : share / 2);
      const accumulates = variable.type === 'number' && this.oneIn(2);
      return `next ${variable.name} = ${accumulates ? `${variable.name} + ` : ''}${value}`;
    };
    const { statements } = this.statements(counted, share, {
      kept: [i, ...circulating.map(({ name }) => name)],
      last: (scope) => [
        ...circulating.map((variable) => next(variable, scope)),
        ...(isFor ? [] : [`next ${i} = ${i} + 1`]),
      ],
    });
    const result = this.oneIn(2) ? carried : this.expression(type, counted, budget / 8);
    const body = statements.join(';\n');
    return block(
      before,
      `{ ${head}${proviso}${this.bound(outer)} do\n${body}\nfinally ${result} }`,
    );
  }

  /** Whole numbers add up to the same in any order. */
  counter(scope, budget) {
    const [lock, i] = [this.fresh('c'), this.fresh('i')];
    const whole = (inner, share) =>
      `floor(${this.expression('number', inner, budget / share)}) % 97`;
    const add = (inner, share) => `put(${lock}, take(${lock}) + ${whole(inner, share)})`;
    const update = () =>
      this.either(
        () => add(scope, 4),
        () => `if ${this.leaf('boolean', scope)} then ${add(scope, 4)} else false`,
        () => {
          const body = add(extended(scope, i, 'number'), 12);
          return `{ for ${i} <- 1 to ${this.below(4)}${this.bound(scope)} do ${body} finally 0 }`;
        },
      );
    const statements = [`${lock} = cell(${whole(scope, 4)})`, update(), ...this.some(2, update)];
    return block([...this.shuffled(statements), '---'], `take(${lock})`);
  }

  /** Updates that do not commute, which only barriers and bounds keep in order. */
  sequence(scope, budget) {
    const lock = this.fresh('c');
    const update = () => {
      const term = this.expression('number', scope, budget / 8);
      return `put(${lock}, (3 * take(${lock}) + ${term}) % 1009)`;
    };
    const step = () => {
      const name = this.fresh('u');
      return this.either(
        update,
        () => `if ${this.leaf('boolean', scope)} then ${block([update()], 0)} else 0`,
        () => `{ for ${name} <- 1 to ${this.below(3)} bound 1 do ${update()} finally 0 }`,
        () => block([`${name} = ${update()}`], block([name, '---'], update())),
        () => {
          const body = `${update()} --- next ${name} = false`;
          return block([`${name} = true`], `{ while ${name} do ${body} finally ${update()} }`);
        },
        () => {
          this.definitions.push(`def ${name}(c) = { put(c, 1 - take(c)) in 0 };`);
          return `${name}(${lock})`;
        },
      );
    };
    const steps = [step(), ...this.some(2, step)].flatMap((each) => [each, '---']);
    return block([`${lock} = cell(1)`, ...steps], `take(${lock})`);
  }

  /** An array that no other code can name: read by many, and then freed. */
  scratch(scope, budget) {
    const [array, sum] = [this.fresh('a'), this.fresh('v')];
    const reads = ['0', ...this.some(5, () => this.element(array, scope))].join(' + ');
    const statements = [...this.filled(array, 'number[]', scope, budget), `${sum} = ${reads}`];
    // A lazy recurrence may still be reading the array after it has given its value.
    const frees = !statements.some((statement) => statement.includes('lazy { before'));
    return block([...this.shuffled(statements), ...(frees ? ['---', `free(${array})`] : [])], sum);
  }

  /** A call or a loop that is given what it has itself written, and so must not be strict. */
  feedback(scope, budget) {
    const [array, echo, name] = [this.fresh('a'), this.fresh('v'), this.fresh('relay')];
    const value = this.expression('number', scope, budget / 2);
    const statements = this.shuffled([`${array} = array(3)`, `${echo} = ${array}[0] + 1`]);
    if (this.oneIn(2)) {
      this.definitions.push(`def ${name}(a, x, y) = { a[0] = x in 2 * y };`);
      return block(statements, `${name}(${array}, ${value}, ${echo})`);
    }
    const [i, s] = [this.fresh('i'), this.fresh('s')];
    const body = `${array}[${i}] = ${name} + ${i}; next ${s} = ${s} + ${echo}`;
    return block(
      [...statements, `${name} = ${value}`, `${s} = ${this.pick(['0', echo])}`],
      `{ for ${i} <- 0 to ${this.below(3)}${this.bound(scope)} do ${body} finally ${s} }`,
    );
  }

  /** A statement whose error value, or unwritten cell, nothing depends on. */
  harmlessError(scope) {
    const error = `(${this.pick(ERRORS)})`;
    const name = this.fresh('e');
    return this.either(
      () => `${name} = ${error} * ${this.leaf('number', scope)}`,
      () => block([`${name} = array(2)`, `${name}[1] = ${error}`], `-${name}[1]`),
      () =>
        block(
          [`${name} = ${error}`],
          `{ for k <- 1 to 2 do next ${name} = ${name} + k finally ${name} }`,
        ),
      () => `take(cell(${error}))`,
    );
  }
}

/** Gives `{ source, args }`. With `dynamic` off, the program has no recursion and no `lazy`. */
export function randomProgram(seed, { dynamic = true, budget = 200 } = {}) {
  return new Author(seed, dynamic).program(budget);
}
