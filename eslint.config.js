import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { assertionRules } from './test/support/assertion-rules.js';

const foundations = ['ml', 'aviation', 'platform', 'history'];

/** What each folder of src/ may import besides common/. A folder only names folders above it, so there are no cycles. */
const layers = {
  common: [],
  ml: [],
  aviation: [],
  platform: [],
  history: ['aviation', 'platform'],
  ingest: foundations,
  weather: [...foundations, 'ingest'],
  registry: foundations,
  training: [...foundations, 'registry'],
  monitoring: [...foundations, 'weather', 'registry'],
  prediction: [...foundations, 'ingest', 'weather', 'registry', 'monitoring'],
  scheduling: [...foundations, 'ingest', 'weather', 'registry', 'training', 'monitoring'],
  operations: [...foundations, 'registry', 'training', 'monitoring'],
};

const frameworks = {
  regex: '^(@nestjs/|typeorm|pg($|-))',
  message: 'This layer has no Nest and no database.',
};

const layerRules = Object.entries(layers).map(([layer, allowed]) => {
  const forbidden = [...Object.keys(layers), 'cli'].filter(
    (name) => ![layer, 'common', ...allowed].includes(name),
  );
  const ours = {
    regex: `^(\\.\\./)+(${forbidden.join('|')})/`,
    message: `${layer}/ may import only ${['common', ...allowed].join(', ')}.`,
  };
  const patterns = ['common', 'ml', 'aviation'].includes(layer) ? [ours, frameworks] : [ours];
  return { files: [`src/${layer}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
});

export default defineConfig(
  globalIgnores(['dist', 'coverage', '.venv', '.cache', '**/generated']),
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: ['error', 'always', { null: 'ignore' }] } },
  {
    files: ['{src,migrations,console}/**/*.{ts,tsx}'],
    ignores: ['**/assembly/**'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
  },
  { files: ['test/**'], rules: { 'no-restricted-syntax': ['error', ...assertionRules] } },
  layerRules,
);
