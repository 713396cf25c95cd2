// What passes between egam and the process that supervises one outside program.
import type { PassedSpectrum } from '../spectrum-exchange.js';

export interface Launch {
  /** The program's whole path, and its arguments. */
  command: string[];
  /** Undefined for a new and empty one. */
  directory: string | undefined;
  environment: NodeJS.ProcessEnv;
  timeoutS: number;
}

export interface ProgramOrder extends Launch {
  input: string | PassedSpectrum[];
  output: 'text' | 'spectra';
  /** Whether a status other than 0 is a failure. */
  check: boolean;
}

export interface ProgramResult {
  status: number;
  stdout: string;
  stderr: string;
  spectra: PassedSpectrum[];
}

/** `group` is the program's process group while it lasts. A `failure` is a clause that follows the program's name. */
export type FromSupervisor = { group: number | undefined } | { result: ProgramResult } | { failure: string };

export function endGroup(group: number | undefined): void {
  try {
    if (group !== undefined) process.kill(-group, 'SIGKILL');
  } catch {
    // All of it has ended already.
  }
}
