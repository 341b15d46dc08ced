/** From a checked syntax tree to graphs. */
import { builtInNamed, type BuiltIn } from '../language/built-ins.ts';
import { parse } from '../language/parser.ts';
import type {
  BinaryOperator,
  Definition,
  Expression,
  ExpressionOf,
  Statement,
  StatementOf,
} from '../language/syntax.ts';
import type { Operation } from '../operations.ts';
import { SourceError, type Position } from '../source-error.ts';
import { Allowance, Descent } from './allowance.ts';
import { Graph, literal, type Operand, type Wire } from './graph.ts';
import { LoopSchema } from './loop-schema.ts';
import { Region } from './region.ts';
import { call, conclude, conditional, hoistingInto, sectionsOf, type Argument } from './schemas.ts';
import { Scope } from './scope.ts';

const OPERATORS: Record<Exclude<BinaryOperator, 'and' | 'or'>, Operation> = {
  '+': 'add',
  '-': 'subtract',
  '*': 'multiply',
  '/': 'divide',
  '%': 'remainder',
  '==': 'equal',
  '!=': 'unequal',
  '<': 'less',
  '<=': 'at-most',
  '>': 'greater',
  '>=': 'at-least',
};

/** The bare `a[i]` checks the index. */
const APPEND = `def append(a, i, v) = {
  a[i];
  b = array(length(a));
  { for j <- 0 to length(a) - 1 do b[j] = if j == i then v else a[j] finally 0 };
  ---
  in b }`;

/** The first graph is that of `main`. For a static machine, every call is inlined. */
export const lower = (definitions: readonly Definition[], isStatic: boolean): Graph[] =>
  new Lowering(definitions, isStatic).run();

class Lowering {
  private readonly definitions: Map<string, Definition>;
  private readonly graphs: Graph[] = [];
  private readonly functions = new Map<Definition, Graph>();
  private readonly inlining = new Set<Definition>();
  private readonly allowance: Allowance;

  constructor(
    definitions: readonly Definition[],
    private readonly isStatic: boolean,
  ) {
    this.allowance = new Allowance(isStatic);
    this.definitions = new Map(definitions.map((definition) => [definition.name, definition]));
  }

  run(): Graph[] {
    this.graphFor(this.definitions.get('main')!, 0);
    // Lowering one function adds those that it calls.
    for (const [definition, graph] of this.functions) {
      const region: Region = new Region(graph, () => region.outputOf(graph.entries[0]!));
      const args = definition.parameters.map(() => region.outputOf(graph.addEntry()));
      conclude(region, this.inline(definition, args, region), definition.at);
    }
    return this.graphs;
  }

  private graphFor(definition: Definition, depth: number): Graph {
    const { name, at } = definition;
    const graph = this.functions.get(definition) ?? this.newGraph(name, 'function', depth, at);
    this.functions.set(definition, graph);
    return graph;
  }

  private newGraph(name: string, kind: Graph['kind'], depth: number, at: Position): Graph {
    this.graphs.push(new Graph(name, kind, depth, at, this.allowance));
    return this.graphs.at(-1)!;
  }

  private inline(
    definition: Definition,
    args: Operand[],
    region: Region,
    site?: Position,
  ): Operand {
    const scope = new Scope(undefined, site);
    definition.parameters.forEach((name, index) => scope.bind(name, args[index]!, definition.at));
    this.inlining.add(definition);
    const result = this.expression(definition.body, scope, region);
    this.inlining.delete(definition);
    return result;
  }

  private expression(
    expression: Expression,
    scope: Scope,
    region: Region,
    cost: number = Descent.Nesting,
  ): Operand {
    const at = scope.site ?? expression.at;
    this.allowance.descend(cost, at);
    const operand = this.byKind(expression, at, scope, region);
    this.allowance.ascend(cost);
    return operand;
  }

  private byKind(node: Expression, at: Position, scope: Scope, region: Region): Operand {
    const lowered = (part: Expression) => this.expression(part, scope, region);
    const choose = (condition: Operand, then: Expression, otherwise: Expression) =>
      conditional(region, region.token(condition, at), at, (arm, taken) =>
        this.expression(taken ? then : otherwise, scope, arm),
      );
    switch (node.kind) {
      case 'literal':
        return literal(node.value);
      case 'name':
        return region.import(scope.lookUp(node.name));
      case 'unary':
        return region.value(node.operator === '-' ? 'negate' : 'not', [lowered(node.operand)], at);
      case 'binary': {
        const { operator, left, right } = node;
        const first = this.expression(left, scope, region, Descent.Chain);
        if (operator === 'and') return choose(first, right, { ...literal(false), at });
        if (operator === 'or') return choose(first, { ...literal(true), at }, right);
        return region.value(OPERATORS[operator], [first, lowered(right)], at);
      }
      case 'if':
        return choose(lowered(node.condition), node.then, node.otherwise);
      case 'element': {
        const array = this.expression(node.array, scope, region, Descent.Chain);
        return region.value('i-fetch', [array, lowered(node.index)], at);
      }
      case 'call':
        return this.call(node.name, node.args.map(lowered), at, scope, region);
      case 'block':
        return this.statements(node.statements, node.result, new Scope(scope), region, at)!;
      case 'loop':
        return this.loop(node, at, scope, region);
    }
  }

  private call(name: string, args: Operand[], at: Position, scope: Scope, region: Region): Operand {
    const definition = scope.site ? undefined : this.definitions.get(name);
    if (!definition) return this.builtIn(builtInNamed(name)!, args, at, region);
    if (!this.isStatic) {
      const sent = args.map((value, index) => ({ entry: index + 1, value }));
      return call(region, this.graphFor(definition, region.graph.depth), sent, at);
    }
    if (this.inlining.has(definition))
      throw new SourceError(at, `${name} is recursive, but --match static has one frame for it`);
    return this.inline(definition, args, region);
  }

  private builtIn(name: BuiltIn, args: Operand[], at: Position, region: Region): Operand {
    if (name === 'array') return region.value('allocate', args, at);
    if (name === 'append') return this.inline(parse(APPEND)[0]!, args, region, at);
    if (name !== 'cell') return region.value(name, args, at);
    const cell = region.value('allocate', [literal(1)], at);
    region.value('put', [cell, args[0]!], at);
    return cell;
  }

  /** Lowers statements, and then any result. `next` hears of a loop's next values. */
  private statements(
    statements: readonly Statement[],
    result: Expression | undefined,
    scope: Scope,
    region: Region,
    at: Position,
    next?: (name: string, value: Operand) => void,
  ): Operand | undefined {
    const barriers = statements.filter(({ kind }) => kind === 'barrier').length;
    const split = barriers > 0 ? sectionsOf(region, barriers + 1, at) : undefined;
    const sections = split?.sections ?? [region];
    let index = 0;
    for (const statement of statements) {
      if (statement.kind === 'barrier') index++;
      if (statement.kind === 'bind') scope.declare(statement.name, sections[index]!);
    }

    index = 0;
    for (const statement of statements) {
      const section = sections[index]!;
      if (statement.kind === 'barrier') split!.close(index++);
      else if (statement.kind === 'store') this.store(statement, scope, section);
      else {
        const value = this.expression(statement.value, scope, section);
        if (statement.kind === 'bind') scope.bind(statement.name, value, statement.at);
        // As a token of its own section, so that a barrier holds back even a literal.
        if (statement.kind === 'next') next!(statement.name, section.token(value, at));
      }
    }
    const last = sections[index]!;
    const value = result && this.expression(result, scope, last);
    if (!split) return value;
    const held = value && last.token(value, at);
    split.close(index);
    return held;
  }

  private store(statement: StatementOf<'store'>, scope: Scope, region: Region): void {
    const at = scope.site ?? statement.at;
    const lowered = (part: Expression) => this.expression(part, scope, region);
    const address = region.value('index', [lowered(statement.array), lowered(statement.index)], at);
    if (statement.lazy)
      region.value('l-store', [address, this.thunk(statement, address, scope, region)], at);
    else region.value('i-store', [address, lowered(statement.value)], at);
  }

  /** Nobody waits for a thunk's completion, so it writes last: its reader's signal then covers it. */
  private thunk(
    { value, at }: StatementOf<'store'>,
    address: Wire,
    scope: Scope,
    maker: Region,
  ): Wire {
    if (this.isStatic)
      throw new SourceError(
        at,
        'a lazy value needs a frame of its own, which --match static has not',
      );
    const graph = this.newGraph(`${maker.graph.name}.lazy`, 'thunk', maker.graph.depth, at);
    const args: Argument[] = [];
    const trigger = () => region.outputOf(graph.entries[0]!);
    const region: Region = new Region(graph, trigger, hoistingInto(graph, maker, args));
    const result = region.token(this.expression(value, scope, region), at);
    const complete = region.signal(at)!;
    const held = complete === result ? result : region.value('gate', [result, complete], at);
    region.value('i-store', [region.import(address), held], at);
    conclude(region, undefined, at);

    const context = maker.value('frame', [maker.trigger], at, graph);
    for (const { entry, value } of args) maker.value('start', [context, value], at, entry);
    return context;
  }

  private loop(node: ExpressionOf<'loop'>, at: Position, outer: Scope, caller: Region): Operand {
    const { head, statements } = node;
    const outside = (part: Expression) => this.expression(part, outer, caller);
    const name = `${caller.graph.name}.${head.kind === 'for' ? head.name : 'while'}`;
    const graph = this.newGraph(name, 'loop', caller.graph.depth + 1, at);
    const loop = new LoopSchema(graph, caller, this.isStatic, at);
    const scope = new Scope(outer);
    const variables = new Map<string, Wire>();
    const circulate = (name: string, initial: Operand) => {
      variables.set(name, loop.variable(initial));
      scope.bind(name, variables.get(name)!, at);
      return variables.get(name)!;
    };
    for (const statement of statements)
      if (statement.kind === 'next')
        circulate(statement.name, caller.import(outer.lookUp(statement.name)));

    if (head.kind === 'while')
      loop.continueWhile(this.expression(head.condition, scope, loop.header));
    else {
      const counter = circulate(head.name, outside(head.from));
      const last = loop.header.import(outside(head.to));
      loop.continueWhile(loop.header.value('at-most', [counter, last], at));
      loop.setNext(counter, loop.body.value('add', [loop.body.import(counter), literal(1)], at));
    }
    this.statements(statements, undefined, new Scope(scope), loop.body, at, (name, value) =>
      loop.setNext(variables.get(name)!, value),
    );
    const result = this.expression(node.result, scope, loop.exit);
    return loop.close(result, node.bound && outside(node.bound));
  }
}
