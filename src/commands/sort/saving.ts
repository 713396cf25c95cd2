// Saving what a sort gives, wherever it ran.
import { posix } from 'node:path';
import { UserError } from '../../common/errors.js';
import { addressOfSpectrum } from '../../sort/address.js';
import { CUBE_EXTENSION } from '../../sort/cube/layout.js';
import { cubesOf, discardCubes, moveCube, stageCube } from '../../sort/cube/staging.js';
import type { CubeTarget, CubeTargets } from '../../sort/cube/writer.js';
import type { Sorted } from '../../sort/files/results.js';
import type { Program } from '../../sort/program/program.js';
import { childOf, stemOf } from '../../spectra/database/names.js';
import { inTurns, type Work } from '../../spectra/turns.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import { databaseOf } from '../../workspace/database/open.js';
import { some } from '../../workspace/database/saving.js';
import { earlierSet, rootOutputFor, saveSet } from '../../workspace/database/sorted-set.js';
import type { Context } from '../core/context.js';

export interface ToSave extends Sorted {
  /** Is called once nothing more can go wrong. */
  whenSaved?: () => Promise<void>;
}

export async function sortAndSave(
  context: Context,
  out: string | undefined,
  program: Program | undefined,
  sort: (cubes: CubeTargets) => Promise<ToSave>,
): Promise<Outcome> {
  // Whatever would stop the saving is better known before a long sort than after it.
  const taken = out === undefined ? [] : await inTurns(takenIn(context, out, program), context);
  const cubes = out === undefined ? new Map<string, CubeTarget>() : stageCubes(context, out, program);
  const files = [...cubes].map(([name, cube]) => ({
    name: name + CUBE_EXTENSION,
    fill: (path: string) => moveCube(cube, path),
  }));
  const run = (): Promise<Outcome> =>
    sortThenSave().catch((error: unknown) => {
      discardCubes(cubes);
      throw error;
    });
  const sortThenSave = async (): Promise<Outcome> => {
    const { summary, items, whenSaved } = await sort(cubes);
    const done = async (): Promise<Outcome> => {
      await whenSaved?.();
      return { view: 'sort', result: { ...summary, ...(out !== undefined && { out, saved: items.size }) } };
    };
    const saving = out === undefined ? undefined : await saveSet(context, out, [...items], {}, files);
    const followUp = saving?.followUp;
    if (!followUp) return done();
    const overwrite = async (): Promise<Outcome> => {
      const outcome = await followUp.run();
      return outcome.followUp ? outcome : done();
    };
    return taken.length > 0 ? overwrite() : { ...saving, followUp: { ...followUp, run: overwrite } };
  };
  const asks = taken.length > 0 && context.workspace.database.confirm;
  return asks ? { ...message(''), followUp: { question: `Overwrite ${some(taken)}?`, run } } : run();
}

function stageCubes(context: Context, out: string, program: Program | undefined): CubeTargets {
  const database = databaseOf(context);
  return new Map(
    cubesOf(program).map((name) => {
      if (rootOutputFor(context, out) ?? database.liveName(out) !== undefined)
        throw new UserError(`${out} cannot hold the events of the cube ${name}: give out= a directory on a disk`);
      return [name, stageCube(database.checkChange(childOf(out, name + CUBE_EXTENSION)), context.engine?.diskReserve)];
    }),
  );
}

/** The items that the sort would replace. Throws if it could not save there. */
function* takenIn(context: Context, out: string, program: Program | undefined): Work<string[]> {
  const database = databaseOf(context);
  const kind = database.kindAt(out);
  if (rootOutputFor(context, out)) return kind ? [out] : [];
  if (kind && kind !== 'directory') throw new UserError(`${out} exists, and is not a directory`);
  const planned = [...(program?.spectra.flatMap(({ items }) => items) ?? []), ...(program?.scalers ?? [])];
  const present = kind ? (yield* database.entries(out)).map(({ name }) => stemOf(posix.basename(name))) : [];
  const byAddress = program?.addresses === false ? [] : present.filter((name) => addressOfSpectrum(name) !== undefined);
  return yield* earlierSet(context, out, [...planned.map(({ name }) => name), ...byAddress]);
}
