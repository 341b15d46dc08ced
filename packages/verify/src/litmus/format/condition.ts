import { quoted } from '@floe/machine';
import { LIMITS, type Condition, type Proposition } from '../litmus-test.ts';
import type { Fragment } from './fragment.ts';
import type { Scope } from './scope.ts';

const TOKEN = /\/\\|\\\/|=>|==|!=|<>|\[\s*\w+\s*\]|\w+\s*:\s*%?\w+|[-+]?\w+|\S/g;

const negated = (operand: Proposition): Proposition => ({ kind: 'not', operand });
export const TRUE: Proposition = { kind: 'and', operands: [] };

export function parseCondition(source: Fragment, scope: Scope): Condition {
  return new ConditionReader(source, scope).condition();
}

/** Recursive descent. From the loosest, the operators are `=>`, `\/`, `/\` and `~`. */
class ConditionReader {
  private readonly tokens: Fragment[];
  private position = 0;
  private depth = 0;

  constructor(
    private readonly source: Fragment,
    private readonly scope: Scope,
  ) {
    this.tokens = [...source.text.matchAll(TOKEN)].map(({ 0: token, index }) =>
      source.slice(index, index + token.length),
    );
  }

  condition(): Condition {
    const quantifier = this.quantifier();
    const proposition = this.implication();
    this.accept(';');
    if (this.position < this.tokens.length) this.expected('/\\, \\/ or the end of the file');
    return { quantifier, proposition, text: this.source.plain.replace(/ ?;$/, '') };
  }

  private quantifier(): Condition['quantifier'] {
    if (this.accept('forall')) return 'forall';
    const denied = this.accept('~', 'not');
    if (!this.accept('exists')) this.expected('exists, ~exists or forall');
    return denied ? '~exists' : 'exists';
  }

  private implication(): Proposition {
    const premise = this.chain('or', '\\/', () => this.chain('and', '/\\', () => this.factor()));
    if (!this.accept('=>')) return premise;
    return { kind: 'or', operands: [negated(premise), this.nested(() => this.implication())] };
  }

  private chain(kind: 'and' | 'or', operator: string, operand: () => Proposition): Proposition {
    const operands = [operand()];
    while (this.accept(operator)) operands.push(operand());
    return operands.length === 1 ? operands[0]! : { kind, operands };
  }

  private factor(): Proposition {
    if (this.accept('~', 'not')) return negated(this.nested(() => this.factor()));
    if (this.accept('true')) return TRUE;
    if (this.accept('false')) return negated(TRUE);
    if (!this.accept('(')) return this.comparison();
    const inner = this.nested(() => this.implication());
    return this.accept(')') ? inner : this.expected('/\\, \\/ or ")"');
  }

  private comparison(): Proposition {
    const variable = this.scope.observe(this.word('a register or a location'));
    const equal = this.accept('=', '==');
    if (!equal && !this.accept('!=', '<>')) this.expected('"="');
    const number = this.word('a number');
    const value = this.scope.value(number.plain, number);
    const equals: Proposition = { kind: 'equals', variable, value };
    return equal ? equals : negated(equals);
  }

  private nested(read: () => Proposition): Proposition {
    if (++this.depth > LIMITS.nesting) {
      this.source.refuse(`the condition nests deeper than the limit of ${LIMITS.nesting}`);
    }
    const proposition = read();
    this.depth--;
    return proposition;
  }

  private accept(...texts: string[]): boolean {
    const found = texts.includes(this.tokens[this.position]?.plain ?? '');
    if (found) this.position++;
    return found;
  }

  private word(what: string): Fragment {
    if (!/\w/.test(this.tokens[this.position]?.text ?? '')) this.expected(what);
    return this.tokens[this.position++]!;
  }

  private expected(what: string): never {
    const token = this.tokens[this.position];
    const found = token ? `has ${quoted(token.text)}` : 'ends';
    return (token ?? this.tokens.at(-1)!).refuse(`the condition ${found} where it needs ${what}`);
  }
}
