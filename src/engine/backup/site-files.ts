// Which files make up a site, apart from its store.
import { isAbsolute, join, resolve } from 'node:path';
import { isWithin } from '../../access/files.js';
import { isInTables } from '../../autofill/config/compile.js';
import { preprocess } from '../../autofill/config/preprocessor/preprocess.js';
import { describeError, isExpected } from '../../common/errors.js';
import { existsSync, readdirSync, realpathSync, statSync } from '../../common/file-system.js';
import { packageFile } from '../../common/package.js';
import { isPartial } from '../../common/partial-file.js';
import { LiveDirectory } from '../../spectra/database/live.js';
import { siteProgram } from '../acquisition/site-program.js';
import { readLastGood } from '../last-good.js';
import { inspectSiteFile, runnableSite } from '../site/fallback.js';
import { USERS_FOLDERS, WORK_FILES } from '../site/paths.js';
import { listedCommand } from '../site/program-files.js';
import type { Site } from '../site/site.js';

const { site: siteFile, users, hostKey, lastGood, rates } = WORK_FILES;
const OWN_FILES = [siteFile, users, hostKey, `${hostKey}.pub`, lastGood, rates, ...USERS_FOLDERS];

export interface SiteFiles {
  /** Undefined if neither the site file nor the last one that worked can be used. */
  site: Site | undefined;
  paths: string[];
  /** What is wrong with the site's files, so that some may be missing from the list. */
  troubles: string[];
}

export async function siteFiles(directory: string): Promise<SiteFiles> {
  const lastGoodText = readLastGood(directory)?.site;
  const file = inspectSiteFile(directory, lastGoodText, () => []);
  const site = runnableSite(directory, file, lastGoodText, () => [])?.site;
  const troubles = [...file.problems];
  const named = site ? await namedFiles(site, troubles) : [];
  const own = OWN_FILES.flatMap((name) => filesAt(join(directory, name)));
  return { site, paths: [...new Set([...own, ...named])], troubles };
}

/** Links are followed, as what they lead to may not be on the next machine. */
function filesAt(path: string, above: readonly string[] = []): string[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.isFile() ? [path] : [];
  const real = realpathSync(path);
  if (above.includes(real)) return [];
  return readdirSync(path)
    .filter((name) => !isPartial(name) && name !== '.egam-undo')
    .flatMap((name) => filesAt(join(path, name), [...above, real]));
}

/** The files that the site file names, and those that they name in turn. */
async function namedFiles(site: Site, troubles: string[]): Promise<string[]> {
  const paths: string[] = [];
  const attempts: (() => unknown)[] = [
    (): void => {
      if (isInTables(site.source)) return;
      const { files, findings } = preprocess(site.source);
      paths.push(...files);
      troubles.push(...findings.slice(0, 1).map(({ place, message }) => `${place.file}:${place.line}: ${message}`));
    },
    (): void => {
      const name = site.alerts?.mail?.password_file;
      if (name !== undefined) paths.push(resolve(site.directory, name));
    },
    ...Object.values(site.programs).map((program) => (): void => {
      // Python and the like belong to the machine, and not to the site.
      const own = listedCommand(program, site).filter((word) => isAbsolute(word) && isWithin(site.directory, word));
      paths.push(...own.filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile()));
    }),
    () => siteProgram(site, new LiveDirectory(), (path) => paths.push(path)),
  ];
  for (const attempt of attempts) {
    try {
      await attempt();
    } catch (error) {
      if (!isExpected(error)) throw error;
      troubles.push(describeError(error));
    }
  }
  return paths.filter((path) => {
    if (!existsSync(path) && !troubles.some((trouble) => trouble.includes(path))) troubles.push(`${path} is missing`);
    return existsSync(path) && !isWithin(packageFile('config'), path);
  });
}
