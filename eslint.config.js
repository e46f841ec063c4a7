import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { imports, NO_NODE, NODE_ONLY } from './test/lint/imports.js';

const SOURCE = '{engine,kernel,labextension}/**/*.ts';
const NODE_GLOBALS = Object.keys(globals.node).filter((name) => !(name in globals.browser));
const IS_NODE_GLOBAL = `/^(${NODE_GLOBALS.join('|')})$/`;

export default tseslint.config(
  { ignores: ['dist/', '.venv/', '**/.ipynb_checkpoints/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { files: ['**/*.{js,mjs,cjs}'], languageOptions: { globals: globals.node } },
  {
    files: [SOURCE],
    plugins: { thalweg: { rules: { imports } } },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // `import { type A }` still loads its module, where `import type { A }` does not.
      '@typescript-eslint/no-import-type-side-effects': 'error',
      'thalweg/imports': 'error',
    },
  },
  {
    files: [SOURCE],
    ignores: NODE_ONLY.map((place) => place.replace(/\/$/, '/**')),
    rules: {
      'no-restricted-globals': ['error', ...NODE_GLOBALS.map((name) => ({ name, message: NO_NODE }))],
      'no-restricted-syntax': [
        'error',
        ...[
          `MemberExpression[object.name='globalThis'][property.name=${IS_NODE_GLOBAL}]`,
          `MemberExpression[object.expression.name='globalThis'][property.name=${IS_NODE_GLOBAL}]`,
          `MemberExpression[object.type='MetaProperty'][property.name=/^(dirname|filename)$/]`,
        ].map((selector) => ({ selector, message: NO_NODE })),
      ],
    },
  },
  {
    files: ['engine/views/**/*.ts', 'kernel/**/*.ts'],
    rules: {
      'no-restricted-properties': ['error', { property: 'world', message: 'Look at a run with readRun(sim).' }],
    },
  },
);
