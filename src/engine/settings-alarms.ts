import { type Alarm, alarmAbout } from '../autofill/alarms/alarm.js';
import { problemLines } from '../autofill/config/source-error.js';
import { describeError } from '../common/errors.js';
import { UNWATCHED } from '../common/task.js';
import { type Cancel, every, type Timers } from '../common/timers.js';
import { SECOND_MS } from '../common/units.js';
import { compileOptions, compileSite, sourceProblems } from './configuration.js';
import { inspectSiteFile, type SiteTest, type SiteToRun } from './site/fallback.js';
import { missingGuards } from './site/guards.js';
import { WORK_FILES } from './site/paths.js';
import type { Site } from './site/site.js';

const RECHECK_PERIOD_MS = 15 * SECOND_MS;
/** A misspelt name is two problems: the setting that is unknown, and the one that is missing. */
const PROBLEMS_SHOWN = 2;

function guardAlarms(site: Site): Alarm[] {
  return missingGuards(site).map(({ subject, message, cure }) =>
    alarmAbout('GUARD', subject, 'WARNING', message, [
      `${cure}; then ${subject === 'alerts' ? 'RELOAD, in ADMIN mode' : 'restart the engine'}`,
    ]),
  );
}

/** Warns of a site file or source that is broken, and of guards that the site lacks. It looks again while a file is broken. */
export class SettingsAlarms {
  private siteProblems: string[];
  private sourceProblems: string[] = [];
  private awaitsRestart = false;
  private guards: Alarm[];
  private cancel: Cancel | undefined;

  constructor(
    private running: SiteToRun,
    private readonly timers: Timers,
    private readonly test: () => SiteTest,
    private readonly onChange: () => void,
  ) {
    this.siteProblems = running.problems;
    this.guards = guardAlarms(running.site);
  }

  /** Call it once the valves are shut. */
  start(): void {
    const { site } = this.running;
    this.sourceProblems = sourceProblems(site.source, compileOptions(site));
    if (this.sourceProblems.length + this.siteProblems.length === 0) return;
    this.onChange();
    this.cancel = every(this.timers, RECHECK_PERIOD_MS, () => void this.recheck());
  }

  stop(): void {
    this.cancel?.();
  }

  /** After a RELOAD, which has found the site file sound. */
  reloaded(running: SiteToRun, needsRestart: boolean): void {
    this.awaitsRestart = needsRestart && (this.awaitsRestart || this.siteProblems.length > 0);
    [this.running, this.siteProblems, this.guards] = [running, [], guardAlarms(running.site)];
  }

  sourceCompiled(): void {
    this.sourceProblems = [];
  }

  alarms(): Alarm[] {
    const broken = (subject: string, problems: string[]): Alarm[] => {
      if (problems.length === 0) return [];
      const more = problems.length > PROBLEMS_SHOWN ? [`and ${problems.length - PROBLEMS_SHOWN} more`] : [];
      const text = [
        ...problems.slice(0, PROBLEMS_SHOWN),
        ...more,
        'fills go on with the last settings that worked',
      ].join('; ');
      return [alarmAbout('SETTINGS', subject, 'WARNING', text, ['the file. "egam check" lists every error'])];
    };
    const mended = `${WORK_FILES.site} has been mended, and the engine must be restarted to use all of it`;
    return [
      ...broken('site', this.siteProblems),
      ...(this.awaitsRestart
        ? [
            alarmAbout('SETTINGS', 'restart', 'WARNING', mended, [
              'whether RELOAD, in ADMIN mode, is enough: it says what still needs a restart',
            ]),
          ]
        : []),
      ...broken(
        'source',
        this.sourceProblems.filter((problem) => !this.siteProblems.includes(problem)),
      ),
      ...this.guards,
    ];
  }

  private async recheck(): Promise<void> {
    const { site, text, problems } = this.running;
    if (problems.length > 0) {
      const file = inspectSiteFile(site.directory, text, this.test());
      this.siteProblems = file.problems;
      this.awaitsRestart = file.site !== undefined && JSON.stringify(file.site) !== JSON.stringify(site);
    }
    if (this.sourceProblems.length > 0) {
      this.sourceProblems = await compileSite(site, undefined, UNWATCHED).then(
        (outcome) => ('problems' in outcome ? problemLines(outcome.problems) : []),
        (error: unknown) => [describeError(error)],
      );
    }
    this.onChange();
  }
}
