/** Recursive descent, with precedence climbing for the operators. */
import { type Position, SourceError } from '../source-error.ts';
import { lex, type Lexeme } from './lexer.ts';
import type { BinaryOperator, Definition, Expression, LoopHead, Statement } from './syntax.ts';
import { childrenOf } from './tree.ts';

/** How deep expressions may stand inside one another. It bounds the parser's own stack. */
export const MOST_NESTING = 200;
/** A chain like `a + b + c` deepens the tree without nesting. This bounds every later walk. */
export const MOST_DEPTH = 1200;

const NOT = 3;
const COMPARISON = 4;
const NEGATION = 7;
const PRECEDENCE: Record<BinaryOperator, number> = {
  or: 1,
  and: 2,
  '==': COMPARISON,
  '!=': COMPARISON,
  '<': COMPARISON,
  '<=': COMPARISON,
  '>': COMPARISON,
  '>=': COMPARISON,
  '+': 5,
  '-': 5,
  '*': 6,
  '/': 6,
  '%': 6,
};

const isOperator = (text: string): text is BinaryOperator => Object.hasOwn(PRECEDENCE, text);

const functionName = (name: string): string => (name.toLowerCase() === 'main' ? 'main' : name);

/** What a lexeme that fits nowhere was probably meant to do. */
function adviceOn({ kind, text }: Lexeme): string {
  if (kind === 'barrier') return '; a barrier stands between the statements of a block';
  switch (text) {
    case '=':
      return '; compare with "==", and bind or store among the statements of { … in … }';
    case 'for':
    case 'while':
      return `; a loop has braces of its own: { ${text} … do … finally … }`;
    case 'lazy':
      return '; it only stands in a store: a[i] = lazy …';
    case 'next':
      return '; it starts a statement of a loop, after "do" or ";"';
    default:
      return '';
  }
}

export function parse(text: string): Definition[] {
  return new Parser(lex(text)).program();
}

class Parser {
  private ahead: Lexeme;
  private nesting = 0;
  /** Of the trees built so far. A leaf is not listed. */
  private readonly depths = new Map<Expression, number>();

  constructor(private readonly lexemes: Iterator<Lexeme, void>) {
    this.ahead = { kind: 'end', text: '', at: { line: 1, column: 1 } };
    this.advance();
  }

  program(): Definition[] {
    const definitions: Definition[] = [];
    for (;;) {
      while (this.accept(';'));
      if (this.ahead.kind === 'end') return definitions;
      definitions.push(this.definition());
    }
  }

  private definition(): Definition {
    this.expect('def', 'to start a definition, as in def main(n) = n + 1');
    const { at } = this.ahead;
    const name = functionName(this.name('a function'));
    this.expect('(', `and the parameters of ${name}`);
    const parameters = this.list(() => this.name('a parameter'));
    this.expect('=', `before the body of ${name}`);
    const body = this.expression();
    if (!this.sees(';', 'def', '')) throw this.expected(`";" after the body of ${name}`);
    return { at, name, parameters, body };
  }

  /** Reads an operand, and the operators after it that bind tighter than `looser`. */
  private expression(looser = 0): Expression {
    // The body of a definition is not yet inside anything.
    if (this.nesting++ > MOST_NESTING)
      throw new SourceError(
        this.ahead.at,
        `expressions nest more than ${MOST_NESTING} deep; move some into a function or a binding`,
      );
    let left = this.operand();
    let previous = 0;
    for (;;) {
      const { text: operator, at } = this.ahead;
      if (!isOperator(operator) || PRECEDENCE[operator] <= looser) break;
      if (previous === COMPARISON && PRECEDENCE[operator] === COMPARISON)
        throw new SourceError(at, 'comparisons do not chain; write a < b and b < c');
      previous = PRECEDENCE[operator];
      this.advance();
      left = this.built({ kind: 'binary', at, operator, left, right: this.expression(previous) });
    }
    this.nesting--;
    return left;
  }

  private operand(): Expression {
    const { at } = this.ahead;
    if (this.accept('not'))
      return this.built({ kind: 'unary', at, operator: 'not', operand: this.expression(NOT) });
    if (this.accept('-')) {
      const operand = this.expression(NEGATION);
      return operand.kind === 'literal' && typeof operand.value === 'number'
        ? { kind: 'literal', at, value: -operand.value }
        : this.built({ kind: 'unary', at, operator: '-', operand });
    }
    if (this.accept('if')) return this.conditional(at);
    let array = this.primary();
    while (this.sees('[')) {
      const bracket = this.advance().at;
      const index = this.expression();
      this.close(']', '[', bracket);
      array = this.built({ kind: 'element', at: bracket, array, index });
    }
    return array;
  }

  private conditional(at: Position): Expression {
    const condition = this.expression();
    this.expect('then', 'after the condition');
    const then = this.expression();
    this.expect('else', `for the "if" on line ${at.line}, which needs a value either way`);
    return this.built({ kind: 'if', at, condition, then, otherwise: this.expression() });
  }

  private primary(): Expression {
    const { kind, text, at } = this.ahead;
    if (kind === 'number') {
      const value = Number(text);
      if (!Number.isFinite(value))
        throw new SourceError(at, 'this number is too large; the largest is about 1.8e308');
      this.advance();
      return { kind: 'literal', at, value };
    }
    if (kind === 'name') {
      this.advance();
      if (!this.accept('(')) return { kind: 'name', at, name: text };
      const args = this.list(() => this.expression());
      return this.built({ kind: 'call', at, name: functionName(text), args });
    }
    if (this.accept('true') || this.accept('false'))
      return { kind: 'literal', at, value: text === 'true' };
    if (this.accept('(')) {
      const inner = this.expression();
      this.close(')', '(', at);
      return inner;
    }
    if (!this.accept('{')) throw this.expected('an expression');
    const braced = this.sees('for', 'while') ? this.loop(at) : this.block(at);
    this.close('}', '{', at);
    return this.built(braced);
  }

  private block(at: Position): Expression {
    return { kind: 'block', at, statements: this.statements('in'), result: this.result() };
  }

  private loop(at: Position): Expression {
    const head = this.loopHead();
    const bound = this.accept('bound') ? { bound: this.expression() } : {};
    this.expect('do', "before the loop's statements");
    const statements = this.statements('finally');
    return { kind: 'loop', at, head, ...bound, statements, result: this.result() };
  }

  private loopHead(): LoopHead {
    if (this.advance().text === 'while') return { kind: 'while', condition: this.expression() };
    const name = this.name("the loop's variable");
    // The arrow is two lexemes, since everywhere else `x<-1` compares.
    if (!this.accept('<') || !this.accept('-'))
      throw this.expected(`"<-", as in for ${name} <- 1 to n`, '');
    const from = this.expression();
    this.expect('to', "and the loop's last value");
    return { kind: 'for', name, from, to: this.expression() };
  }

  private result(): Expression {
    const result = this.expression();
    while (this.accept(';'));
    return result;
  }

  /** Reads up to the keyword that ends the statements, and that too. */
  private statements(end: 'in' | 'finally'): Statement[] {
    const statements: Statement[] = [];
    let separated = true;
    while (!this.accept(end)) {
      if (this.accept(';')) separated = true;
      else if (this.ahead.kind === 'barrier') {
        statements.push({ kind: 'barrier', at: this.advance().at });
        separated = true;
      } else if (this.sees('}', 'in', 'finally', 'def', '')) {
        throw end === 'in'
          ? this.expected(
              '"in" and the value of the block',
              '; write { x = 1 in x + 1 }, or group with ( )',
            )
          : this.expected('"finally" and the value of the loop');
      } else if (separated) {
        statements.push(this.statement());
        separated = false;
      } else throw this.expected(`";" or "${end}" after the statement`);
    }
    return statements;
  }

  private statement(): Statement {
    const { at, kind, text } = this.ahead;
    if (this.accept('next')) {
      const name = this.name('a variable after "next"');
      this.expect('=', `after next ${name}`);
      return { kind: 'next', at, name, value: this.expression() };
    }
    if (kind === 'keyword' && ['to', 'bound', 'do'].includes(text)) this.name('a variable');
    const target = this.expression();
    if (!this.accept('=')) return { kind: 'evaluate', at, value: target };
    if (target.kind === 'name')
      return { kind: 'bind', at, name: target.name, value: this.expression() };
    if (target.kind !== 'element')
      throw new SourceError(
        at,
        'only a name or an element a[i] can stand before "="; compare with "=="',
      );
    const { array, index } = target;
    const lazy = this.accept('lazy');
    return { kind: 'store', at, array, index, lazy, value: this.expression() };
  }

  /** Reads what follows an opening parenthesis. */
  private list<Item>(item: () => Item): Item[] {
    if (this.accept(')')) return [];
    const items = [item()];
    while (this.accept(',')) items.push(item());
    if (!this.accept(')')) throw this.expected('"," or ")"');
    return items;
  }

  private name(of: string): string {
    const { kind, text } = this.ahead;
    if (kind === 'name') return this.advance().text;
    const reserved = kind === 'keyword' ? `; "${text}" is a keyword, in any letter case` : '';
    throw this.expected(`the name of ${of}`, reserved);
  }

  private built(expression: Expression): Expression {
    let depth = 0;
    for (const child of childrenOf(expression))
      depth = Math.max(depth, this.depths.get(child) ?? 0);
    if (depth >= MOST_DEPTH)
      throw new SourceError(
        expression.at,
        `this expression is more than ${MOST_DEPTH} operations deep; split it into bindings, or use a loop`,
      );
    this.depths.set(expression, depth + 1);
    return expression;
  }

  private advance(): Lexeme {
    const passed = this.ahead;
    this.ahead = this.lexemes.next().value ?? passed;
    return passed;
  }

  /** No name or number is spelt like a keyword or a sign, and the end is spelt ''. */
  private sees(...texts: string[]): boolean {
    return texts.includes(this.ahead.text);
  }

  private accept(text: string): boolean {
    if (this.ahead.text !== text) return false;
    this.advance();
    return true;
  }

  private expect(text: string, purpose: string): void {
    if (!this.accept(text)) throw this.expected(`"${text}" ${purpose}`);
  }

  private close(closing: string, opening: string, at: Position): void {
    this.expect(closing, `to close the "${opening}" on line ${at.line}`);
  }

  private expected(what: string, advice = adviceOn(this.ahead)): SourceError {
    const { kind, text, at } = this.ahead;
    const found = kind === 'end' ? 'the end of the file' : `"${text}"`;
    return new SourceError(at, `expected ${what}, but found ${found}${advice}`);
  }
}
