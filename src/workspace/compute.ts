// Runs a long calculation on a thread of its own.
import { workerFile } from '../common/package.js';
import { type Progress, runTask } from '../common/task.js';
import { sharesThread } from '../scripting/context.js';
import type { LoginContext } from './workspace.js';

export interface ThreadJob<Input extends unknown[], Output> {
  /** The path under src/ with no extension, and the name of its export `work`, by which a thread finds it. */
  module: string;
  name: string;
  /** Takes and gives plain data. A function for progress follows its arguments. */
  work: (...input: [...Input, Progress]) => Output;
  input: Input;
  /** Whether it could take longer than a thread takes to start, which is about 50 ms. */
  long: boolean;
}

/** Long work goes to a thread, where Ctrl-C stops it, unless there is no screen or engine to keep alive. */
export async function compute<Input extends unknown[], Output>(
  context: LoginContext,
  { module, name, work, input, long }: ThreadJob<Input, Output>,
): Promise<Output> {
  if (!long || !sharesThread(context)) return work(...input, context.progress);
  return runTask<Output>(workerFile('common/job-worker'), { module, name, input }, context);
}
