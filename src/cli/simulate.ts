import { UserError } from '../common/errors.js';

export interface SimulateOptions {
  days: number;
  seed: number;
  faults?: boolean;
  work?: string;
  json?: boolean;
}

export function simulate(options: SimulateOptions): Promise<void> {
  return Promise.reject(new UserError(`Cannot simulate ${options.days} days: this build has no checker`));
}
