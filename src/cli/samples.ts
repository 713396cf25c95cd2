import { printable } from '../common/words.js';
import { CONTENTS, writeSamples } from '../simulation/samples/index.js';
import { print } from './output.js';

/** `egam samples` */
export async function samples(directory: string, { seed }: { seed?: number }): Promise<void> {
  await writeSamples(directory, seed);
  print(`${CONTENTS}\nThey are in ${printable(directory)}, and README.txt there has this list.`);
}
