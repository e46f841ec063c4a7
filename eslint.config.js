import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const LAYERS = ['time', 'landscape', 'variables', 'model', 'run', 'library', 'formats', 'experiments'];
const MAY_USE_NODE = ['formats', 'experiments'];

const noJupyter = { regex: '(^|/)(kernel|labextension)/', message: 'The engine knows nothing of Jupyter.' };
const noNode = { regex: '^node:', message: 'Only formats/ and experiments/ may use Node: the rest runs in a browser.' };
const noEntry = { regex: '^\\.\\./(index|internal)\\.js$', message: 'Import the module itself, not an entry point.' };
const noLayers = (names) => ({
  regex: `^\\.+/(\\.\\./)*(${names.join('|')})/`,
  message: `Inside the engine, a folder imports only those before it in: ${LAYERS.join(', ')}.`,
});
const restrict = (files, patterns, ignores = []) => ({
  files,
  ignores,
  rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
});

export default tseslint.config(
  { ignores: ['dist/', '.venv/', '**/.ipynb_checkpoints/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { files: ['**/*.{js,mjs,cjs}'], languageOptions: { globals: globals.node } },
  {
    files: ['{engine,kernel,labextension}/**/*.ts'],
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  restrict(['engine/*.ts'], [noJupyter, noNode, noLayers(LAYERS)], ['engine/index.ts', 'engine/internal.ts']),
  ...LAYERS.map((layer, i) =>
    restrict(
      [`engine/${layer}/**`],
      [
        noJupyter,
        noEntry,
        ...(MAY_USE_NODE.includes(layer) ? [] : [noNode]),
        ...(i + 1 < LAYERS.length ? [noLayers(LAYERS.slice(i + 1))] : []),
      ],
    ),
  ),
  restrict(['kernel/**'], [{ regex: '(^|/)labextension/', message: 'The kernel does not depend on the extension.' }]),
  restrict(
    ['labextension/**/*.ts'],
    [
      { regex: '(^|/)engine/', message: 'The extension sees view data, never the engine.' },
      { regex: '(^|/)kernel/', allowTypeImports: true, message: 'Import only the types of the view data.' },
    ],
  ),
);
