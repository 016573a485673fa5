import js from '@eslint/js';

const grammarFunctions = ['grammar', 'alias', 'choice', 'field', 'optional', 'prec', 'repeat', 'repeat1', 'seq', 'token'];

export default [
  js.configs.recommended,
  { languageOptions: { globals: Object.fromEntries(grammarFunctions.map((name) => [name, 'readonly'])) } },
];
