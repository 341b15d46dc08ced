import { readFileSync, writeFileSync } from 'node:fs';
import { parse } from 'acorn';
import { full, simple } from 'acorn-walk';
import MagicString from 'magic-string';

/**
 * esbuild bundles each module's constants and classes as `var`s, which V8 must load and check at
 * every use. This makes those that nothing assigns to `const` again, so that it can fold them.
 */
export function restoreConstants(bundle) {
  const code = new MagicString(readFileSync(bundle, 'utf8'));
  const module = parse(code.original, { ecmaVersion: 'latest', sourceType: 'module' });

  // Scopes are ignored, which can only leave a `var` that need not be one.
  const assigned = new Set();
  const assign = (target) => {
    if (target.type !== 'MemberExpression' && target.type !== 'VariableDeclaration')
      full(target, (node) => node.type === 'Identifier' && assigned.add(node.name));
  };
  simple(module, {
    AssignmentExpression: ({ left }) => assign(left),
    ForInStatement: ({ left }) => assign(left),
    ForOfStatement: ({ left }) => assign(left),
    UpdateExpression: ({ argument }) => assign(argument),
  });

  const isConstant = ({ id, init }) => init && id.type === 'Identifier' && !assigned.has(id.name);
  for (const { kind, declarations, start } of module.body)
    if (kind === 'var' && declarations.every(isConstant)) code.update(start, start + 3, 'const');
  writeFileSync(bundle, code.toString());
}
