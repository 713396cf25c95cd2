import { UserError } from '../common/errors.js';

export interface PlantOptions {
  work?: string;
  port?: number;
  speed?: number;
  fault?: string[];
}

export function plant(options: PlantOptions): Promise<void> {
  return Promise.reject(new UserError(`The plant server is not built yet, so ${options.work ?? '.'} is not served`));
}
