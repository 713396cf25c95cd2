// The rules for imports, which docs/maintainers/architecture.md explains. They cover types, values and import().

/** From the top down. A folder may import those on later lines, but none on its own line or above it. */
const LAYERS = [
  ['src/cli'],
  ['screens', 'src/simulation', 'src/index.ts'],
  ['src/commands'],
  ['src/workspace'],
  ['src/scripting', 'src/help', 'src/client'],
  ['src/engine', 'src/syntax'],
  ['src/access'],
  ['src/figures', 'src/sort'],
  ['src/analysis', 'src/spy'],
  ['src/nuclides'],
  ['src/autofill', 'src/spectra', 'src/vectors'],
  ['src/common'],
];

const anyOf = (folders) => `^(${folders.join('|')})(/|$)`;

const layerRules = LAYERS.flatMap((layer, depth) =>
  layer.map((folder) => ({
    name: 'imports-run-down',
    from: { path: anyOf([folder]) },
    to: { path: '^(src|screens)/', pathNot: anyOf([folder, ...LAYERS.slice(depth + 1).flat()]) },
  })),
);

export default {
  forbidden: [
    ...layerRules,
    { name: 'folder-has-a-layer', from: { path: '^src/', pathNot: anyOf(LAYERS.flat()) }, to: {} },
    { name: 'no-circles', from: {}, to: { circular: true } },
    {
      name: 'only-screens-use-blessed',
      from: { pathNot: '^screens/' },
      to: { path: 'node_modules/(@types/)?blessed' },
    },
    { name: 'import-resolves', from: {}, to: { couldNotResolve: true } },
    { name: 'package-is-declared', from: {}, to: { dependencyTypes: ['npm-no-pkg', 'npm-unknown'] } },
    {
      name: 'package-is-installed-for-users',
      from: {},
      to: { dependencyTypes: ['npm-dev'], dependencyTypesNot: ['npm', 'type-only'], pathNot: 'node_modules/@types/' },
    },
  ].map((rule) => ({ ...rule, severity: 'error' })),
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'require', 'node', 'default'] },
  },
};
