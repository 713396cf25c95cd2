// The files of the run R61 are R61_0, R61_1 and so on.
import { attempt } from '../../common/errors.js';
import { lstatSync } from '../../common/file-system.js';

export interface RunFileName {
  name: string;
  path: string;
}

export interface Place {
  run: RunFileName;
  number: number;
}

export const fileAt = ({ run, number }: Place): RunFileName => ({
  name: `${run.name}_${number}`,
  path: `${run.path}_${number}`,
});

/** This place, or the first after it that has no file yet. */
export function freePlace({ run, number: from }: Place): Place {
  for (let number = from; ; number++) {
    const { name, path } = fileAt({ run, number });
    if (!attempt(`create ${name}`, () => lstatSync(path, { throwIfNoEntry: false }))) return { run, number };
  }
}
