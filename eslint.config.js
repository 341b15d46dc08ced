import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** What each workspace may import. docs/architecture.md gives the reasons. */
const LAYERS = {
  verify: [
    'workloads',
    'toolchain',
    'cluster',
    'sim',
    'machine',
    'processor',
    'coherence',
    'dataflow',
    'fabric',
  ],
  report: ['machine'],
  workloads: [],
  toolchain: ['processor'],
  cluster: ['machine'],
  sim: ['machine'],
  machine: ['processor', 'dataflow', 'coherence', 'niu', 'fabric'],
  processor: [],
  dataflow: ['fabric'],
  coherence: [],
  niu: ['fabric'],
  fabric: [],
};

/** These do no I/O and read no clock or random source, so one copy serves every engine. */
const PURE = ['fabric', 'niu', 'coherence', 'dataflow'];
const IMPURE_GLOBALS = [
  'Date',
  'performance',
  'process',
  'console',
  'setTimeout',
  'setInterval',
  'setImmediate',
  'crypto',
];

const TESTS = ['**/*.test.ts', '**/test/**/*.ts'];

function layer(name, allowed) {
  const patterns = [
    {
      group: ['@floe/*', ...allowed.map((below) => `!@floe/${below}`)],
      message: `${name} may not import this.`,
    },
    {
      regex: `^(\\.\\./)+(cli|${Object.keys(LAYERS).join('|')})/src/`,
      message: 'Import a workspace by its name.',
    },
  ];
  const rules = { 'no-restricted-imports': ['error', { patterns }] };
  if (PURE.includes(name)) {
    patterns.push({ group: ['node:*', '!node:zlib'], message: `${name} does no I/O.` });
    rules['no-restricted-globals'] = ['error', ...IMPURE_GLOBALS];
    rules['no-restricted-properties'] = ['error', { object: 'Math', property: 'random' }];
  }
  return { files: [`packages/${name}/src/**/*.ts`], ignores: TESTS, rules };
}

export default defineConfig(
  { ignores: ['dist', 'floe-runs'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  { files: TESTS, extends: [ts.configs.recommended] },
  {
    files: ['**/*.ts'],
    ignores: TESTS,
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: {
      parserOptions: { project: ['./tsconfig.json', './packages/report/browser/tsconfig.json'] },
    },
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  Object.entries(LAYERS).map(([name, allowed]) => layer(name, allowed)),
);
