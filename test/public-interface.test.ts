/** Users' programs and scripts depend on all that these snapshots show. Add to them; take nothing away. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { example, floe, passing, ROOT } from './floe.ts';

const pathsIn = (value, path = '') => {
  if (Array.isArray(value))
    return value.length > 0 ? pathsIn(value[0], `${path}[]`) : [`${path}[]`];
  if (typeof value !== 'object' || value === null)
    return [`${path}: ${value === null ? 'null' : typeof value}`];
  return Object.entries(value).flatMap(([key, child]) => pathsIn(child, `${path}.${key}`));
};

test('the exports and their types', async () => {
  expect(Object.keys(await import(join(ROOT, 'dist/index.js')))).toEqual([
    'defineTasks',
    'defineWorkload',
  ]);
  const declarations = ['public', 'public-memory', 'public-messages', 'public-tasks']
    .map((name) => readFileSync(join(ROOT, `dist/${name}.d.ts`), 'utf8'))
    .join('')
    .replace(/ *\/\*\*[^]*?\*\/\n/g, '');
  await expect(declarations).toMatchFileSnapshot('snapshots/declarations.txt');
});

test('the commands and their flags', async () => {
  const commands = [...(await floe('--help')).stdout.matchAll(/^ {2}floe (\w+)/gm)].map(
    ([, name]) => name,
  );
  const lines = [];
  for (const name of commands) {
    const flags = (await floe(name, '--help')).stdout.matchAll(/^ +(?:-\w, )?(--[\w-]+)/gm);
    lines.push(
      `${name} ${[...flags]
        .map(([, flag]) => flag)
        .sort()
        .join(' ')}\n`,
    );
  }
  await expect(lines.join('')).toMatchFileSnapshot('snapshots/commands.txt');
});

test('the fields of a result', async () => {
  const result = await passing('counter --engine sim --nodes 2 -- --increments 1');
  await expect(`${pathsIn(result).join('\n')}\n`).toMatchFileSnapshot('snapshots/result.txt');
});

test('the fields that a dataflow program adds', async () => {
  const machine = '--engine sim --nodes 1 --match cached -- 1';
  const { config, dataflow, nodes } = await passing([example('sum.id')], machine);
  const added = { config: { ...config, costs: {} }, dataflow, node: nodes[0].dataflow };
  await expect(`${pathsIn(added).join('\n')}\n`).toMatchFileSnapshot('snapshots/dataflow.txt');
});
