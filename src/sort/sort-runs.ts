import type { Progress } from '../common/task.js';
import { counted } from '../common/words.js';
import { RunFile } from '../spy/run-file.js';
import { EurogamDecoder } from './eurogam.js';
import { Singles, summariseAddress } from './singles.js';
import type { DamageReport, SortSummary } from './summary.js';

export interface Run {
  /** What the results and messages call it. */
  name: string;
  path: string;
}

const MAX_DAMAGE_REPORTS = 5;

/** Sorts run files, one after another, into a spectrum for each address. */
export function sortRuns(runs: readonly Run[], progress: Progress): SortSummary {
  // A wrong last name should not come to light an hour into the sort.
  const totalBytes = runs.reduce((sum, run) => sum + withRunFile(run, (file) => file.size), 0);
  const decoder = new EurogamDecoder();
  const singles = new Singles();
  const totals = { blocks: 0, events: 0, bad_blocks: 0 };
  const damage: DamageReport[] = [];
  let earlierBytes = 0;

  const sortFile = (file: RunFile, name: string): void => {
    for (const piece of file.read()) {
      const { offset } = piece;
      const cause = piece.kind === 'damage' ? piece.cause : decoder.decode(piece.payload, piece.header.payloadOrder);
      if (cause === undefined) {
        singles.add(decoder);
        totals.blocks++;
        totals.events += decoder.eventCount;
      } else {
        const blocks = piece.kind === 'damage' ? piece.blocks : 1;
        totals.bad_blocks += blocks;
        if (damage.length < MAX_DAMAGE_REPORTS) damage.push({ file: name, offset, blocks, cause });
      }
      const percent = Math.min(99, Math.floor((100 * (earlierBytes + offset)) / totalBytes));
      progress(`Sorting ${name}: ${percent}%, ${counted(totals.events, 'event')}`);
    }
    earlierBytes += file.size;
  };
  for (const run of runs) withRunFile(run, (file) => sortFile(file, run.name));

  const addresses = Object.fromEntries(singles.spectra().map(([name, counts]) => [name, summariseAddress(counts)]));
  return { files: runs.map(({ name }) => name), ...totals, damage, addresses };
}

function withRunFile<T>({ path, name }: Run, use: (file: RunFile) => T): T {
  const file = new RunFile(path, name);
  try {
    return use(file);
  } finally {
    file.close();
  }
}
