import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { assertionRules } from './test/support/assertion-rules.js';

/** The folders of src/, lowest first. Each may import only those before it, so there are no cycles between them. */
const layers = [
  'common',
  'ml',
  'aviation',
  'platform',
  'airports',
  'flights',
  'weather',
  'imports',
  'timeline',
  'models',
  'training',
  'predictions',
  'monitoring',
  'scheduling',
  'operations',
  'cli',
];
const pureLayers = ['common', 'ml', 'aviation'];

const frameworks = {
  regex: '^(@nestjs/|typeorm|pg($|-))',
  message: 'This layer has no Nest and no database.',
};

// A folder may have a subfolder with the name of a layer, so an import counts only if it climbs all the way to src/.
const layerRules = layers.slice(0, -1).flatMap((layer, index) =>
  [1, 2, 3, 4].map((depth) => {
    // The two cores do not know each other either.
    const forbidden = [...layers.slice(index + 1), ...(layer === 'aviation' ? ['ml'] : [])];
    const ours = {
      regex: `^(\\.\\./){${depth}}(${forbidden.join('|')})/`,
      message: `${layer}/ may import only the folders before it in eslint.config.js.`,
    };
    const patterns = pureLayers.includes(layer) ? [ours, frameworks] : [ours];
    const files = [`src/${layer}${'/*'.repeat(depth)}.ts`];
    return { files, rules: { 'no-restricted-imports': ['error', { patterns }] } };
  }),
);

const clockRules = [
  {
    selector:
      "MemberExpression[object.name='Date'][property.name='now'], NewExpression[callee.name='Date'][arguments.length=0]",
    message: 'Inject Clock, or take `now` as a parameter. For a duration, use performance.now().',
  },
];

const repositoryRules = [
  {
    selector: 'NewExpression[callee.name=/Repository$/]',
    message: 'Inject the repository, and join a transaction with .in(transaction).',
  },
  {
    selector: "MemberExpression[property.name='transaction'][object.property.name=/^(manager|source)$/]",
    message: 'Use Database.transaction.',
  },
  {
    selector:
      "ImportDeclaration[source.value='typeorm'] > ImportSpecifier[imported.name=/^(DataSource|EntityManager)$/]",
    message: 'Extend Repository, or take a Transaction.',
  },
];

const queryRules = [
  'ImportDeclaration[source.value=/^(typeorm$|pg$|pg-)/]',
  ":matches(MemberExpression[property.name='manager'], ObjectPattern > Property[key.name='manager'])",
  "MemberExpression[property.name='source']:matches([object.name='database'], [object.property.name='database'])",
  "CallExpression[callee.property.name='client']",
].map((selector) => ({ selector, message: 'Queries belong in a *.repository.ts file.' }));

/** A later block replaces the options of an earlier one, so each lists all its rules. */
const syntaxRules = [
  [['src/**'], [...clockRules, ...repositoryRules, ...queryRules]],
  [['src/**/*.{repository,entity}.ts'], [...clockRules, ...repositoryRules]],
  [['src/platform/database/**'], clockRules],
].map(([files, rules]) => ({ files, rules: { 'no-restricted-syntax': ['error', ...rules] } }));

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
  {
    files: ['src/**'],
    ignores: [
      'src/platform/config/setting.ts',
      // These speak to other programs: npm, onnxruntime and Postgres.
      'src/cli/stop-signal.ts',
      'src/ml/onnx/scorer.ts',
      'src/platform/database/embedded/{embedded-postgres,run-program}.ts',
    ],
    rules: {
      'no-restricted-properties': [
        'error',
        { object: 'process', property: 'env', message: "Describe a setting in the folder's *.settings.ts." },
      ],
    },
  },
  layerRules,
  syntaxRules,
);
