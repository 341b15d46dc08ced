/** The parts of the syntax tree's nodes, for walks that treat them all alike. */
import type { Expression, Statement } from './syntax.ts';

export function expressionsIn(statement: Statement): Expression[] {
  if (statement.kind === 'barrier') return [];
  if (statement.kind === 'store') return [statement.array, statement.index, statement.value];
  return [statement.value];
}

/** In the order of the text. */
export function childrenOf(expression: Expression): Expression[] {
  switch (expression.kind) {
    case 'literal':
    case 'name':
      return [];
    case 'unary':
      return [expression.operand];
    case 'binary':
      return [expression.left, expression.right];
    case 'call':
      return expression.args;
    case 'if':
      return [expression.condition, expression.then, expression.otherwise];
    case 'element':
      return [expression.array, expression.index];
    case 'block':
      return [...expression.statements.flatMap(expressionsIn), expression.result];
    case 'loop': {
      const { head, bound, statements, result } = expression;
      return [
        ...(head.kind === 'for' ? [head.from, head.to] : [head.condition]),
        ...(bound ? [bound] : []),
        ...statements.flatMap(expressionsIn),
        result,
      ];
    }
  }
}
