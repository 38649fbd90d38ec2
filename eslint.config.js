import javascript from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** The folders of `src/`, top first. A folder imports only from those after it. */
const layers = [
  'calibration',
  'server',
  'wire',
  'session',
  'settings',
  'interpreter',
  'writes',
  'explain',
  'binder',
  'parser',
  'optimizer',
  'qec',
  'workers',
  'copy',
  'storage',
  'plan',
  'catalog',
  'functions',
  'kernels',
  'vectors',
  'types',
  'wasm',
  'memory',
  'errors',
];

const layering = layers.slice(1).map((layer, index) => ({
  files: [`src/${layer}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^(\\.\\./)+(${layers.slice(0, index + 1).join('|')})/`,
            message: `${layer}/ may import only from the layers below it.`,
          },
        ],
      },
    ],
  },
}));

export default defineConfig(
  { ignores: ['dist'] },
  javascript.configs.recommended,
  typescript.configs.strict,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts', 'bench/**/*.ts', 'conformance/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/consistent-type-assertions': ['error', { assertionStyle: 'never' }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  layering,
);
