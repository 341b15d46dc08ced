/** Finds the mistakes that the grammar lets through. Later passes rely on there being none. */
import { MOST } from '../options.ts';
import { type Position, SourceError } from '../source-error.ts';
import { BUILT_INS, builtInNamed } from './built-ins.ts';
import { didYouMean } from './spelling.ts';
import type { Definition, Expression, ExpressionOf, Statement, StatementOf } from './syntax.ts';
import { childrenOf, expressionsIn } from './tree.ts';

interface Scope {
  names: ReadonlySet<string>;
  outer?: Scope;
  isLoopBody?: boolean;
}

const sees = (scope: Scope | undefined, name: string): boolean =>
  scope !== undefined && (scope.names.has(name) || sees(scope.outer, name));

const visibleIn = (scope: Scope | undefined): string[] =>
  scope ? [...scope.names, ...visibleIn(scope.outer)] : [];

export function check(definitions: readonly Definition[]): void {
  const functions = new Map<string, Definition>();
  for (const definition of definitions) {
    const { name, at } = definition;
    const first = functions.get(name);
    if (first) throw new SourceError(at, `"${name}" is already defined on line ${first.at.line}`);
    functions.set(name, definition);
  }
  const checker = new Checker(functions);
  for (const definition of definitions) checker.definition(definition);
  if (!functions.has('main'))
    throw new SourceError(
      { line: 1, column: 1 },
      'the program has no main; define one, as in def main(n) = n + 1',
    );
}

class Checker {
  constructor(private readonly functions: ReadonlyMap<string, Definition>) {}

  definition({ at, name, parameters, body }: Definition): void {
    const names = new Set<string>();
    for (const parameter of parameters) {
      if (names.has(parameter))
        throw new SourceError(at, `${name} has two parameters named "${parameter}"`);
      names.add(parameter);
    }
    this.expression(body, { names });
  }

  private expression(expression: Expression, scope: Scope): void {
    if (expression.kind === 'name') this.name(expression, scope);
    else if (expression.kind === 'loop') this.loop(expression, scope);
    else if (expression.kind === 'block') {
      const inner = { names: bindingsOf(expression.statements), outer: scope };
      for (const statement of expression.statements) this.statement(statement, inner);
      this.expression(expression.result, inner);
    } else {
      if (expression.kind === 'call') this.call(expression, scope);
      for (const child of childrenOf(expression)) this.expression(child, scope);
    }
  }

  private name({ at, name }: ExpressionOf<'name'>, scope: Scope): void {
    if (sees(scope, name)) return;
    if (this.functions.has(name) || name.toLowerCase() === 'main' || builtInNamed(name))
      throw new SourceError(at, `"${name}" is a function, not a value; call it: ${name}(…)`);
    throw new SourceError(at, `unknown name "${name}"${didYouMean(name, visibleIn(scope))}`);
  }

  private call({ at, name, args }: ExpressionOf<'call'>, scope: Scope): void {
    const builtIn = builtInNamed(name);
    const wanted = this.functions.get(name)?.parameters.length ?? (builtIn && BUILT_INS[builtIn]);
    if (wanted === undefined) {
      if (sees(scope, name))
        throw new SourceError(at, `"${name}" is a value, not a function; an element is ${name}[i]`);
      const known = [...this.functions.keys(), ...Object.keys(BUILT_INS)];
      throw new SourceError(at, `unknown function "${name}"${didYouMean(name, known)}`);
    }
    if (args.length !== wanted)
      throw new SourceError(
        at,
        `${name} takes ${wanted} argument${wanted === 1 ? '' : 's'}, but is given ${args.length}`,
      );
  }

  private loop({ head, bound, statements, result }: ExpressionOf<'loop'>, outer: Scope): void {
    for (const part of head.kind === 'for' ? [head.from, head.to] : [head.condition])
      this.expression(part, outer);
    if (bound) {
      this.expression(bound, outer);
      checkLiteralBound(bound);
    }
    const counted = { names: new Set(head.kind === 'for' ? [head.name] : []), outer };
    const body = { names: bindingsOf(statements), outer: counted, isLoopBody: true };
    const circulating = new Map<string, Position>();
    for (const statement of statements) {
      if (statement.kind === 'next') {
        const { at, name } = statement;
        const first = circulating.get(name);
        if (first)
          throw new SourceError(at, `"${name}" already has its next value on line ${first.line}`);
        circulating.set(name, at);
        checkNext(statement, body, counted);
      }
      this.statement(statement, body);
    }
    if (result.kind === 'name' && body.names.has(result.name) && !sees(counted, result.name))
      throw new SourceError(
        result.at,
        `"finally" does not see the body's "${result.name}"; bind it before the loop and write next ${result.name} = …`,
      );
    this.expression(result, counted);
  }

  private statement(statement: Statement, scope: Scope): void {
    if (statement.kind === 'next' && !scope.isLoopBody)
      throw new SourceError(
        statement.at,
        `"next" only stands directly among a loop's statements; to choose a value, write next ${statement.name} = if … then … else …`,
      );
    if (statement.kind === 'bind') checkNotCircular(statement, scope);
    for (const expression of expressionsIn(statement)) this.expression(expression, scope);
  }
}

function bindingsOf(statements: readonly Statement[]): Set<string> {
  const lines = new Map<string, number>();
  for (const statement of statements) {
    if (statement.kind !== 'bind') continue;
    const { at, name } = statement;
    const first = lines.get(name);
    if (first !== undefined)
      throw new SourceError(
        at,
        `"${name}" is already bound on line ${first}; a name has one value, so choose another`,
      );
    lines.set(name, at.line);
  }
  return new Set(lines.keys());
}

function checkLiteralBound(bound: Expression): void {
  if (bound.kind !== 'literal') return;
  const { value, at } = bound;
  if (typeof value !== 'number' || !Number.isInteger(value) || value < 1 || value > MOST.bound)
    throw new SourceError(at, `a bound is a whole number from 1 to ${MOST.bound}, not ${value}`);
}

function checkNext({ at, name }: StatementOf<'next'>, body: Scope, counted: Scope): void {
  if (counted.names.has(name))
    throw new SourceError(at, `"for" steps "${name}" itself; for other steps, use "while"`);
  if (body.names.has(name))
    throw new SourceError(
      at,
      `the loop's body binds "${name}" too; give it its first value before the loop`,
    );
  if (!sees(counted, name)) {
    const advice = didYouMean(name, visibleIn(counted.outer)) || '; bind it before the loop';
    throw new SourceError(at, `next ${name} has no first value${advice}`);
  }
}

function checkNotCircular({ name, value }: StatementOf<'bind'>, scope: Scope): void {
  const use = certainUse(name, value);
  if (!use) return;
  const advice = !sees(scope.outer, name)
    ? 'a name has one value throughout its block'
    : scope.isLoopBody
      ? `to change the outer "${name}" from one iteration to the next, write next ${name} = …`
      : `it hides the outer "${name}" throughout the block, so give this one another name`;
  throw new SourceError(
    use,
    `"${name}" is defined by itself and would never get a value; ${advice}`,
  );
}

/** Where an expression uses a name without which it cannot have a value, whatever else happens. */
function certainUse(name: string, expression: Expression): Position | undefined {
  switch (expression.kind) {
    case 'name':
      return expression.name === name ? expression.at : undefined;
    case 'unary':
      return certainUse(name, expression.operand);
    case 'binary': {
      const { operator, left, right } = expression;
      const mayBeSkipped = operator === 'and' || operator === 'or';
      return certainUse(name, left) ?? (mayBeSkipped ? undefined : certainUse(name, right));
    }
    case 'if':
      return certainUse(name, expression.condition);
    case 'element':
      return certainUse(name, expression.array) ?? certainUse(name, expression.index);
    case 'block':
      return bindingsOf(expression.statements).has(name)
        ? undefined
        : certainUse(name, expression.result);
    case 'literal':
    case 'call':
    case 'loop':
      return undefined;
  }
}
