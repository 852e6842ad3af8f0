import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

export default typescript.config(
  { ignores: ['dist', 'out', '.cache'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['src/**/*.ts', 'topologies/**/*.ts'],
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  {
    files: ['src/**/*.ts', 'topologies/**/*.ts'],
    ignores: ['src/log/kafka/**'],
    rules: {
      'no-restricted-imports': ['error', { name: 'kafkajs', message: 'Reach Kafka through the log contract.' }],
    },
  },
);
