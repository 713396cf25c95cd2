import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

export default tseslint.config(
  { ignores: ['dist', 'test/fixtures/*/'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['bin/*.js'], languageOptions: { sourceType: 'commonjs' } },
  // These run in the sandbox, which supplies their globals and calls their handlers by name.
  {
    files: ['config/{scripts,panels}/*.js'],
    rules: { 'no-undef': 'off', 'no-unused-vars': ['error', { vars: 'local' }] },
    languageOptions: { sourceType: 'script' },
  },
  // AssemblyScript's own compiler checks the kernels' types.
  { files: ['test/**/*.ts', 'kernels/*.ts'], extends: [tseslint.configs.recommended] },
  {
    files: ['src/**/*.ts', 'screens/**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      // A family of commands adds its results with `interface Results extends Its {}`.
      '@typescript-eslint/no-empty-object-type': ['error', { allowInterfaces: 'with-single-extends' }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  // Node's own functions cannot reach a file whose name is not UTF-8.
  {
    files: ['src/{spectra,sort}/**/*.ts', 'src/engine/{acquisition,backup}/**/*.ts'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: '^(node:)?fs(/promises)?$',
              allowImportNamePattern: '^(constants|[A-Z]\\w+|(close|fstat|fsync|ftruncate|read|writev?)(Sync)?)$',
              message: 'Use common/file-system.js.',
            },
          ],
        },
      ],
    },
  },
  // A user's files change only through the database, which knows the caller's rights, the files in use and UNDO.
  {
    files: ['src/{commands,workspace,scripting,help}/**/*.ts', 'screens/**/*.ts'],
    // Start-up scripts are the engine's own files, as the store is. So is an outside program's temporary directory.
    ignores: ['src/scripting/startup.ts', 'src/scripting/programs/supervisor.ts'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            [
              '^(node:)?fs(/promises)?$|/file-system.js$',
              ['existsSync', 'readdirSync', 'readFileSync', 'statSync', 'statfsSync'],
            ],
            ['/write-file.js$', ['OWNER_ONLY']],
          ].map(([regex, allowImportNames]) => ({ regex, allowImportNames, message: 'Use databaseOf(context).' })),
        },
      ],
    },
  },
);
