// Outside programs.
import { ask } from './host.js';
import { type Facts, given, type Spectrum, spectraTaken } from './spectra.js';

export function runProgram(program: string, args: unknown = [], options: { spectra?: unknown } = {}): object {
  const { spectra = [], ...others } = options;
  if (!Array.isArray(spectra)) throw new Error('runProgram: give spectra as an array of names or spectra');
  const passed = given(spectra as (Spectrum | string)[]);
  const result = ask('runProgram', { ...others, program, args, spectra: passed }) as { spectra: Facts[] };
  return { ...result, spectra: spectraTaken(result.spectra) };
}
