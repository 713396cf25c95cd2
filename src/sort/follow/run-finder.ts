import { dirname, extname, relative } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { describeError, UserError } from '../../common/errors.js';
import { MINUTE_MS } from '../../common/units.js';
import { counted } from '../../common/words.js';
import { groupRuns, runNameOf } from '../files/group-runs.js';
import { type Probe, probe } from '../files/probe.js';
import { BUFFER_BYTES } from '../listmode/input.js';
import { openListFile } from '../listmode/open.js';
import { type FollowContext, SETTLE_MS } from './context.js';
import { baseOf, findFiles, namesOneFile, OneCopy } from './find-files.js';
import { FollowedFile } from './followed-file.js';
import { FollowedRun } from './followed-run.js';
import { identityOf, statOfFile, WatchedFile } from './watched-file.js';

/** A run that was written to so shortly before the start is taken to be going on. */
const GOING_ON_MS = MINUTE_MS;
/** A new file is held against so many of the latest runs. */
const RUNS_TRIED = 3;

interface Found {
  watched: WatchedFile;
  /** It was there at the start with this size, and is left alone unless its run goes on. */
  oldSize?: number | undefined;
  /** The state in which it was last found not to be readable. */
  tried?: string | undefined;
  trouble?: string | undefined;
  probe?: Probe;
  file?: FollowedFile;
}

const collator = new Intl.Collator('en', { numeric: true });
const stemOf = ({ watched }: Found): string => watched.path.replace(/(\.\w+)?(\.gz)?$/i, '');
const inOrder = (a: Found, b: Found): number => collator.compare(stemOf(a), stemOf(b));
const areBeside = (a: { path: string }, b: { path: string }): boolean => dirname(a.path) === dirname(b.path);

/** Finds the files of a path as they appear, and puts them into runs by the rules of SORT. */
export class RunFinder {
  /** In the order in which they were found. */
  readonly runs: FollowedRun[] = [];
  /** How long the last look through the folders took. */
  listingMs = 0;
  isPlacing = false;
  readonly #found = new Map<string, Found>();
  readonly #byFile = new WeakMap<FollowedFile, Found>();
  readonly #copies = new OneCopy();
  #unplaced: Found[] = [];
  #hasLooked = false;

  constructor(
    private readonly path: string,
    private readonly context: FollowContext,
  ) {}

  get trouble(): string | undefined {
    return this.#unplaced.find(({ trouble }) => trouble !== undefined)?.trouble;
  }

  /** Whether a file like those of a run has appeared beside them, and has too little in it to be placed. */
  mayAddTo({ lanes }: FollowedRun): boolean {
    const own = lanes[0]?.files[0]?.watched;
    return this.#unplaced.some(
      ({ watched }) =>
        own && watched.size < BUFFER_BYTES && areBeside(own, watched) && extname(own.path) === extname(watched.path),
    );
  }

  /** For when the program has changed, and may read what the last one could not. */
  tryAgain(): void {
    for (const found of this.#found.values()) found.tried = undefined;
  }

  async look(): Promise<void> {
    const isFirst = !this.#hasLooked;
    this.#hasLooked = true;
    const startMs = performance.now();
    const all = this.#list(isFirst);
    this.listingMs = isFirst ? 0 : performance.now() - startMs;
    const old = all.filter(({ oldSize }) => oldSize !== undefined);
    const goingOn = isFirst ? this.#latestOf(old) : old.filter(({ watched, oldSize }) => watched.size !== oldSize);
    for (const found of goingOn) if ((await this.#wake(found, old)) && isFirst) break;
    const left = old.filter(({ oldSize }) => oldSize !== undefined).length;
    if (isFirst && left > 0)
      this.context.note(
        `Only runs that are being written are followed, which leaves out ${counted(left, 'older file')}`,
      );
    const unplaced = all.filter(({ file, oldSize }) => !file && oldSize === undefined).sort(inOrder);
    for (const found of unplaced) await this.#recognise(found);
    this.isPlacing = true;
    for (const found of unplaced) await this.#place(found);
    this.isPlacing = false;
    this.#unplaced = unplaced.filter(({ file }) => !file);
  }

  #list(isFirst: boolean): Found[] {
    const [{ context }, known, base] = [this, this.#found, baseOf(this.path)];
    const paths = this.#copies.of(findFiles(this.path));
    const moved = new Map<string, Found>();
    for (const found of known.values()) {
      found.watched.look();
      if (found.watched.state !== 'there') moved.set(found.watched.identity, found);
    }
    const listed = new Set(paths);
    return paths.flatMap((path) => {
      const [earlier, name, unpacked] = [known.get(path), relative(base, path), path.replace(/\.gz$/i, '')];
      if (earlier?.watched.state === 'there') return earlier;
      const stats = statOfFile(path);
      // A run that is packed when it has ended is not a new one.
      if (!stats || (unpacked !== path && (known.has(unpacked) || listed.has(unpacked)))) return [];
      let found = moved.get(identityOf(stats));
      if (found && found.watched.path !== path) {
        if (known.get(found.watched.path) === found) known.delete(found.watched.path);
        Object.assign(found.watched, { path, name, state: 'there' });
      } else {
        if (earlier?.file) context.warn(`${name} has been replaced, and is read from its start as a new run`);
        const ageMs = isFirst ? Math.max(0, Date.now() - stats.mtimeMs) : 0;
        const oldSize = isFirst && context.follow ? stats.size : undefined;
        found = { watched: new WatchedFile(path, name, stats, context, ageMs), oldSize };
      }
      known.set(path, found);
      return found;
    });
  }

  /** Newest first. A file that is named by itself is read however old it is. */
  #latestOf(old: readonly Found[]): Found[] {
    if (namesOneFile(this.path)) return old.filter(({ watched }) => watched.path === this.path);
    return old
      .filter(({ watched }) => watched.quietMs < GOING_ON_MS)
      .sort((a, b) => a.watched.quietMs - b.watched.quietMs || inOrder(b, a));
  }

  /** Takes up an old file with the others of its run, and gives whether it is of one. */
  async #wake(found: Found, old: readonly Found[]): Promise<boolean> {
    if (found.oldSize === undefined) return false;
    found.oldSize = undefined;
    const own = await this.#recognise(found);
    if (!own || own.hits?.isWhole) return own !== undefined;
    const beside = old.filter(({ watched, oldSize }) => oldSize !== undefined && areBeside(watched, own.file));
    const probes = [own];
    for (const other of beside) probes.push(...[(await this.#recognise(other)) ?? []].flat());
    const run = groupRuns(probes, 'AUTO').find(({ lanes }) => lanes.flat().includes(own.file));
    const paths = new Set(run?.lanes.flat().map(({ path }) => path));
    for (const other of beside) {
      const isAwaited = !other.probe && other.watched.quietMs < GOING_ON_MS;
      if (isAwaited || paths.has(other.watched.path)) other.oldSize = undefined;
    }
    return true;
  }

  /** Its first hits, if it has some and there is no doubt of its format. */
  async #recognise(found: Found): Promise<Probe | undefined> {
    const [{ watched }, { timing, follow }] = [found, this.context];
    const isSettled = !follow || watched.quietMs >= SETTLE_MS;
    const state = watched.size > BUFFER_BYTES && !found.probe ? 'long' : `${watched.size} ${String(isSettled)}`;
    if (found.tried === state || watched.size === 0 || watched.state !== 'there') return found.probe;
    [found.tried, found.trouble] = [state, undefined];
    await nextTurn();
    let isList = true;
    try {
      const reader = openListFile(watched, { settings: timing.list, growing: follow, onSkipped: () => undefined });
      reader?.close();
      isList = reader !== undefined;
      if (!isList && !isSettled && state !== 'long') return undefined;
      const probed = await probe(watched, timing);
      if (probed.file.holds === 'list' && probed.hits?.channels.size) found.probe = probed;
      else if (isList) found.tried = `${watched.size} ${String(isSettled)}`;
    } catch (error) {
      const matters = isList || watched.path === this.path;
      if (!(error instanceof UserError) || (matters && !follow)) throw error;
      if (matters) found.trouble = describeError(error);
      else if (state === 'long' && found.oldSize === undefined)
        this.context.note(`${watched.name} is left out, as it is not a list-mode file`);
    }
    return found.probe;
  }

  async #place(found: Found): Promise<void> {
    const { probe: own, watched } = found;
    if (!own) return;
    const file = new FollowedFile(watched, this.context);
    for (const run of this.runs.slice(-RUNS_TRIED).reverse()) {
      const fit = await this.#fit(own, run);
      if (!fit) continue;
      run.add(file, fit.after);
      this.#byFile.set((found.file = file), found);
      return;
    }
    const run = new FollowedRun(runNameOf(own), !own.hits?.isWhole, this.context);
    run.add(file, undefined);
    this.#byFile.set((found.file = file), found);
    this.runs.push(run);
  }

  /** Whether a file is of a run, and which part it comes after if it is not a new channel. */
  async #fit(own: Probe, run: FollowedRun): Promise<{ after: FollowedFile | undefined } | undefined> {
    const lasts = run.lanes.flatMap(({ files }) => files.slice(-1));
    if (lasts.some(({ watched }) => watched.state !== 'there')) return undefined;
    const members = run.files.flatMap((file) => this.#byFile.get(file) ?? []);
    // The first few hits of a file say too little of where it ends.
    for (const member of members) if ((member.probe?.file.bytes ?? 0) < BUFFER_BYTES) await this.#recognise(member);
    const probes = members.flatMap((member) => member.probe ?? []);
    const { lanes = [] } =
      groupRuns([...probes, own], 'AUTO').find((each) => each.lanes.flat().includes(own.file)) ?? {};
    const earlier = lanes.find((lane) => lane.includes(own.file))?.find((file) => file !== own.file);
    if (lanes.flat().length < 2 || (earlier && !areBeside(earlier, own.file))) return undefined;
    return { after: earlier && members.find((member) => member.probe?.file === earlier)?.file };
  }
}
