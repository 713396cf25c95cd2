import { join } from 'node:path';
import { compileSource, type CompileOptions } from '../../../src/autofill/config/compile.js';
import { SourceError } from '../../../src/autofill/config/source-error.js';
import { scratch } from '../../support/scratch.js';

/** Tests name its lines by number: dewars on 6-7, detectors on 9-11, manifolds on 13-14, exhaust valves on 16-17. */
export const SAMPLE = `Anne's test rig
1 May 2027
09:15
5
2
"North" 0x4000 20
"South" 0x4000 21
3
"Planar" 7 1 -100 600 30 20 00 08 05 99 99 0x4000 0 0x0400 0 0x2000 0 0 0
"Coaxial" 2 1 -150 480 20 99 99 0x4000 1 0x0400 1 0x2000 1 0 1
"Spare" 72 0 -100 600 30 12 00 99 99 0x4000 2 0x0400 2 0x2000 2 1 1
2
0x0400 10 0x0400 11 0x4000 10 -90 300 15 0
0x0400 12 0x0400 13 0x4000 11 -90 300 15 1
2
0x0400 20
0x0400 21
`;

/** The sample with the first occurrence of each text replaced. */
export function edited(...edits: [from: string, to: string][]) {
  return edits.reduce((text, [from, to]) => {
    if (!text.includes(from)) throw new Error(`The sample has no ${from}`);
    return text.replace(from, () => to);
  }, SAMPLE);
}

export function compileText(text: string | Uint8Array, options?: CompileOptions, others: Record<string, string> = {}) {
  return compileSource(join(scratch({ 'rig.src': text, ...others }), 'rig.src'), options);
}

export function errorOf(...args: Parameters<typeof compileText>) {
  try {
    compileText(...args);
  } catch (error) {
    if (error instanceof SourceError) return error;
    throw error;
  }
  throw new Error('The source compiled');
}

export function problemsOf(...args: Parameters<typeof compileText>) {
  return errorOf(...args).problems.map(({ file, line, message }) => `${file}:${line}: ${message}`);
}
