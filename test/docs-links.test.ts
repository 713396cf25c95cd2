// Every link between the pages leads to a page and a heading that exist, and so does every page that the program names.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { packageFile } from '../src/common/package.js';

const read = (file) => readFileSync(packageFile(file), 'utf8');
const prose = (file) => read(file).replace(/^```[^]*?^```/gm, '');
const filesIn = (folder, pattern) =>
  readdirSync(packageFile(folder), { recursive: true })
    .filter((name) => pattern.test(name))
    .map((name) => join(folder, name));
const pages = ['README.md', 'CHANGELOG.md', ...filesIn('docs', /\.md$/)];

/** As GitHub makes them. */
const anchorsOf = (file) =>
  [...prose(file).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );

const linksOf = (page) =>
  [...prose(page).matchAll(/\]\((?!\w+:)([^)#\s]*)(?:#([^)]*))?\)/g)].map(([, path, anchor]) => ({
    page,
    target: path === '' ? page : join(dirname(page), path),
    anchor,
  }));

it('has no broken link', () => {
  const isBroken = ({ target, anchor }) =>
    !existsSync(packageFile(target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  const broken = pages.flatMap(linksOf).filter(isBroken);
  expect(broken.map(({ page, target, anchor = '' }) => `${page}: ${target}#${anchor}`)).toEqual([]);
});

it('has a link to every page from another', () => {
  const linked = pages.flatMap(linksOf).flatMap(({ page, target }) => (page === target ? [] : target));
  expect(pages.filter((page) => page !== 'README.md' && !linked.includes(page))).toEqual([]);
});

it('has every page that the program, its help or its examples name', () => {
  const files = ['src', 'screens', 'help', 'config'].flatMap((folder) =>
    filesIn(folder, /\.(ts|js|md|toml|egam|service)$/),
  );
  const named = files.flatMap((file) =>
    [...read(file).matchAll(/docs\/[\w/-]+\.md/g)].map(([page]) => ({ file, page })),
  );
  expect(named.filter(({ page }) => !pages.includes(page))).toEqual([]);
});
