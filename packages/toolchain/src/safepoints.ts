import { parse, type BlockStatement, type Expression, type Statement } from 'acorn';
import { full } from 'acorn-walk';
import MagicString from 'magic-string';
import { SAFEPOINTS_GLOBAL } from '@floe/processor';

const LOCAL = '__floe';
const FLOOR = '__floeFloor';
// The `|0` spares the compiler an overflow check.
const DUE = `(${LOCAL}.left=${LOCAL}.left-1|0)<${FLOOR}[0]`;
const STATEMENT = `if(${DUE})${LOCAL}.poll();`;
const EXPRESSION = `${DUE}&&${LOCAL}.poll()`;

/**
 * Puts a safepoint at the top of every loop body and function, so that no program can run for long
 * without passing one. It adds no lines.
 */
export function insertSafepoints(code: string): MagicString {
  const edited = new MagicString(code);

  // The walk meets inner nodes first, so an outer wrapper goes outside what is already there.
  const guard = (
    body: BlockStatement | Statement | Expression,
    opening: string,
    closing: string,
  ) => {
    if (body.type === 'BlockStatement') return edited.appendLeft(body.start + 1, STATEMENT);
    return edited.prependRight(body.start, opening).appendLeft(body.end, closing);
  };

  full(parse(code, { ecmaVersion: 'latest', sourceType: 'module' }), (node) => {
    switch (node.type) {
      case 'ForStatement':
      case 'ForInStatement':
      case 'ForOfStatement':
      case 'WhileStatement':
      case 'DoWhileStatement':
        guard(node.body, `{${STATEMENT}`, '}');
        break;
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        guard(node.body, `(${EXPRESSION},`, ')');
        break;
      default:
    }
  });
  return edited.prepend(`const ${LOCAL}=${SAFEPOINTS_GLOBAL},${FLOOR}=${LOCAL}.floor;`);
}
