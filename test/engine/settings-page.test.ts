// docs/settings.md against the schema of site.toml. A heading or the sentence under it names the tables that its rows are in.
import { readFileSync } from 'node:fs';
import { parse } from 'smol-toml';
import { expect, it } from 'vitest';
import { z } from 'zod';
import { ARRAY } from '../../src/autofill/config/tables.js';
import { packageFile } from '../../src/common/package.js';
import { siteFile } from '../../src/engine/site/site.js';

/** These are written on one line, and their row describes their parts. */
const isWhole = (path, { properties }) =>
  String(Object.keys(properties)) === 'card,channel' || /\.(setup|start|reset)$/.test(path);

/** Each setting with its default, once for every form that its table can take. */
function settingsIn(schema, path = '') {
  const forms = schema.anyOf ?? schema.oneOf;
  const table = schema.items?.properties ? schema.items : schema;
  const within = (name) => (path ? `${path}.${name}` : name);
  if (forms?.some(({ properties }) => properties)) return forms.flatMap((form) => settingsIn(form, path));
  if (table.properties && !isWhole(path, table))
    return Object.entries(table.properties).flatMap(([name, each]) => settingsIn(each, within(name)));
  if (table.additionalProperties?.properties) return settingsIn(table.additionalProperties, within('NAME'));
  // An empty schema stands for a setting that is checked elsewhere, or ignored.
  return Object.keys(schema).length === 0 ? [] : [{ path, usual: schema.default }];
}

const settings = [siteFile, ARRAY].flatMap((schema) =>
  settingsIn(z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' })),
);

const quoted = (text) => [...text.matchAll(/`([^`]+)`/g)].map(([, inside]) => inside);

const rows = readFileSync(packageFile('docs', 'settings.md'), 'utf8')
  .split(/^(?=#)/m)
  .filter((section) => section.includes('| Setting | Default |'))
  .flatMap((section) => {
    const [heading, , opening] = section.split('\n');
    const named = [heading, opening].map((text) => quoted(text).filter((name) => name.startsWith('[')));
    const tables = (named.find((each) => each.length > 0) ?? []).map((name) => `${name.replace(/[[\]]/g, '')}.`);
    return [...section.matchAll(/^\| (`.*?) \|(.*?)\|/gm)].flatMap(([, names, usual]) =>
      (tables.length > 0 ? tables : ['']).flatMap((table) =>
        quoted(names).map((name) => ({ path: table + name, usual })),
      ),
    );
  });

it('has one row for every setting, and none for anything else', () => {
  expect(rows.map(({ path }) => path).sort()).toEqual([...new Set(settings.map(({ path }) => path))].sort());
});

it('gives the defaults that the schema has', () => {
  // The zone is that of the machine.
  const withDefaults = settings.filter(({ path, usual }) => usual !== undefined && path !== 'autofill.timezone');
  expect(withDefaults.length).toBeGreaterThan(60);
  for (const { path, usual } of withDefaults) {
    const values = quoted(rows.find((row) => row.path === path).usual).filter(
      (text) => !/^[a-z]+(?<!true|false)$/.test(text),
    );
    expect(
      values.map((text) => parse(`value = ${text}`).value),
      path,
    ).toContainEqual(usual);
  }
});
