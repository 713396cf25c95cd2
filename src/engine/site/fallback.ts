// Which settings a start uses when the site file is mistyped, cut short or missing.
import { isDeepStrictEqual } from 'node:util';
import { stringify } from 'smol-toml';
import { describeError, UserError } from '../../common/errors.js';
import { readTextFile } from '../../common/text-file.js';
import { type Misfit, parseToml, type TomlTable } from '../../common/toml.js';
import { WORK_FILES, workFile } from './paths.js';
import { checkSite, isSiteTable, placed, type Site } from './site.js';

export interface SiteToRun {
  site: Site;
  /** The settings in use, as a site file. */
  text: string;
  /** What is wrong with the file, each with its line. With none, the file is used as it stands. */
  problems: string[];
}

/** What the site file says today, and all that is wrong with it. */
export interface SiteFile {
  text?: string;
  table?: TomlTable;
  site?: Site;
  problems: string[];
  /** The tables that have problems, if the rest of the file can be trusted. */
  spoiltTables?: string[];
}

/** Finds what keeps the detectors' configuration from running on a site that is sound in itself. */
export type SiteTest = (site: Site) => Misfit[];

const NAME = WORK_FILES.site;
const NEEDED_TABLES = ['version', 'autofill', 'io'];

/** `lastGood` is the text of the last site file that worked. */
export function inspectSiteFile(directory: string, lastGood: string | undefined, test: SiteTest): SiteFile {
  let text: string, table: TomlTable;
  try {
    text = readTextFile(workFile(directory, 'site'), undefined, NAME);
    table = parseToml(text, NAME);
  } catch (error) {
    return { problems: [describeError(error)] };
  }
  const checked = checkSite(directory, table);
  const misfits = 'site' in checked ? test(checked.site) : checked.misfits;
  const problems = misfits.map((misfit) => placed(NAME, text, misfit));
  if (lastGood !== undefined && isCutShort(text, table, lastGood)) {
    const cure = 'if that is meant, end it with a comment line';
    const cut = `${NAME}:${text.trimEnd().split('\n').length}: the file stops here, but its last working version was longer, so it may have been cut short (${cure})`;
    return { text, table, problems: [cut, ...problems] };
  }
  const tables = [...new Set(misfits.map(({ path }) => String(path[0])))];
  const site = 'site' in checked && misfits.length === 0 ? checked.site : undefined;
  return {
    text,
    table,
    site,
    problems,
    ...(!tables.some((name) => NEEDED_TABLES.includes(name)) && { spoiltTables: tables }),
  };
}

/** The start of a TOML file is often a valid one. Dropping a last table that the fills do not need is an edit. */
function isCutShort(text: string, table: TomlTable, lastGood: string): boolean {
  if (!lastGood.startsWith(text)) return false;
  const whole = parseToml(lastGood, NAME);
  if (isDeepStrictEqual(table, whole)) return false;
  const inMidLine = !text.endsWith('\n') && lastGood[text.length] !== '\n';
  return inMidLine || ['autofill', 'io', 'alerts'].some((name) => !isDeepStrictEqual(table[name], whole[name]));
}

/** Throws, with every problem, if nothing can be run. */
export function siteToRun(directory: string, lastGood: string | undefined, test: SiteTest): SiteToRun {
  const file = inspectSiteFile(directory, lastGood, test);
  const runnable = runnableSite(directory, file, lastGood, test);
  if (!runnable) throw new UserError(file.problems.join('; '));
  return runnable;
}

/**
 * The site file if it is sound. Otherwise a table that the fills do not need is taken from the last file that worked,
 * or left out, and for any other error the whole of that file is used.
 */
export function runnableSite(
  directory: string,
  file: SiteFile,
  lastGood: string | undefined,
  test: SiteTest,
): SiteToRun | undefined {
  const { text, table, site, problems, spoiltTables } = file;
  if (site && text !== undefined) return { site, text, problems };
  const earlier = lastGood === undefined ? {} : parseToml(lastGood, NAME);
  const candidates = lastGood === undefined ? [] : [lastGood];
  if (table && spoiltTables) {
    const names = Object.keys(table).filter((name) => !spoiltTables.includes(name) || name in earlier);
    const mended = stringify(
      Object.fromEntries(names.map((name) => [name, (spoiltTables.includes(name) ? earlier : table)[name]])),
    );
    // A misspelt table name leaves the rest sound, but without a table that the last file had.
    candidates.splice(spoiltTables.every(isSiteTable) ? 0 : 1, 0, mended);
  }
  for (const candidate of candidates) {
    const checked = checkSite(directory, parseToml(candidate, NAME));
    if ('site' in checked && test(checked.site).length === 0) return { site: checked.site, text: candidate, problems };
  }
  return undefined;
}
