import { readFileSync } from 'node:fs';

/** The lines of one top-level function, in a file whose other functions decide no right. */
function linesOf(file, name) {
  const lines = readFileSync(file, 'utf8').split('\n');
  const first = lines.findIndex((line) => new RegExp(`^(export )?(async )?function ${name}\\(`).test(line));
  if (first < 0) throw new Error(`${file} has no function ${name}`);
  return `${file}:${first + 1}-${lines.indexOf('}', first) + 1}`;
}

/** What each target mutates, and the quick tests that must notice. Paths start at the project's root. */
export const TARGETS = {
  cycle: () => ({
    mutate: ['src/autofill/cycle/**/*.ts'],
    // The search of all states takes too long to run for each mutant.
    tests: ['test/autofill/cycle/!(explore).test.ts'],
  }),
  modbus: () => ({
    mutate: ['src/autofill/io/modbus/**/*.ts'],
    tests: ['test/autofill/io/modbus/*.test.ts'],
  }),
  access: () => ({
    mutate: [
      'src/access/{caller,logins,users,files,trusted-code}.ts',
      'src/access/ssh/authenticate.ts',
      linesOf('src/access/ssh/keys.ts', 'parsePublicKey'),
      linesOf('src/commands/core/lookup.ts', 'whyNot'),
      linesOf('src/commands/core/dispatch.ts', 'prepareCommand'),
      linesOf('src/commands/core/dispatch.ts', 'execute'),
    ],
    tests: ['test/access/{caller,logins,users,files,authenticate}.test.ts', 'test/commands/rights.test.ts'],
  }),
};
