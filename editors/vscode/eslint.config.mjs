import js from '@eslint/js';
import typescript from 'typescript-eslint';

const nodeGlobals = ['process', 'console', 'setTimeout', 'URL'];

export default typescript.config(
  { ignores: ['dist'] },
  js.configs.recommended,
  { rules: { 'max-len': ['error', 120] } },
  {
    files: ['src/**/*.ts'],
    extends: typescript.configs.strictTypeChecked,
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }] },
  },
  {
    files: ['test/*.mjs'],
    languageOptions: { globals: Object.fromEntries(nodeGlobals.map((name) => [name, 'readonly'])) },
  },
);
