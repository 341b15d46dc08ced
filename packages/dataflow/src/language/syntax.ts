/** A program as the parser gives it. */
import type { Position } from '../source-error.ts';

export type UnaryOperator = '-' | 'not';
export type BinaryOperator =
  '+' | '-' | '*' | '/' | '%' | '==' | '!=' | '<' | '<=' | '>' | '>=' | 'and' | 'or';

/** An operator's position is that of its sign, and an element's that of its bracket. */
export type Expression = { at: Position } & (
  | { kind: 'literal'; value: number | boolean }
  | { kind: 'name'; name: string }
  | { kind: 'unary'; operator: UnaryOperator; operand: Expression }
  | { kind: 'binary'; operator: BinaryOperator; left: Expression; right: Expression }
  | { kind: 'call'; name: string; args: Expression[] }
  | { kind: 'if'; condition: Expression; then: Expression; otherwise: Expression }
  | { kind: 'element'; array: Expression; index: Expression }
  | { kind: 'block'; statements: Statement[]; result: Expression }
  | {
      kind: 'loop';
      head: LoopHead;
      bound?: Expression;
      statements: Statement[];
      result: Expression;
    }
);

export type LoopHead =
  | { kind: 'for'; name: string; from: Expression; to: Expression }
  | { kind: 'while'; condition: Expression };

export type Statement = { at: Position } & (
  | { kind: 'bind'; name: string; value: Expression }
  | { kind: 'next'; name: string; value: Expression }
  | { kind: 'store'; array: Expression; index: Expression; value: Expression; lazy: boolean }
  | { kind: 'evaluate'; value: Expression }
  | { kind: 'barrier' }
);

export interface Definition {
  at: Position;
  name: string;
  parameters: string[];
  body: Expression;
}

export type ExpressionOf<Kind> = Extract<Expression, { kind: Kind }>;
export type StatementOf<Kind> = Extract<Statement, { kind: Kind }>;
