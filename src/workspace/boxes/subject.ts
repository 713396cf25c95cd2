// What every analysis command shares: the data that it works on, and a thread for long work.
import { UserError } from '../../common/errors.js';
import { workerFile } from '../../common/package.js';
import { type Progress, runTask } from '../../common/task.js';
import { listed } from '../../common/words.js';
import { type Kind, KIND_NAMES, kindOf } from '../../spectra/item-types.js';
import type { Spectrum } from '../../spectra/items.js';
import type { Context } from '../../commands/core/context.js';
import { loadDataset } from './loading.js';
import type { Box } from './box.js';
import type { Dataset } from './dataset.js';
import { boxNamed } from '../../commands/analysis/new-spectrum.js';

export interface Subject {
  name: string;
  dataset: Dataset;
  /** The box whose current dataset it is, if there is one. */
  box: Box | undefined;
}

/** An item by its name, a box by `#2`, or with no name the current box. */
export async function subjectOf(context: Context, name: string | undefined, kinds: readonly Kind[]): Promise<Subject> {
  const { boxes } = context.workspace;
  const wanted = listed(
    kinds.map((kind) => KIND_NAMES[kind]),
    'or',
  );
  if (name !== undefined && !boxNamed(name, context)) {
    const dataset = await loadDataset(context, name, kinds);
    return { name: dataset.name, dataset, box: [boxes.current, ...boxes.all].find((box) => box?.current === dataset) };
  }
  const box = name === undefined ? boxes.current : boxNamed(name, context);
  if (!box) throw new UserError(`Name a ${wanted}, or OPEN one first`);
  if (!kinds.includes(kindOf(box.current.item))) throw new UserError(`${box.name} is not a ${wanted}`);
  return { name: box.name, dataset: box.current, box };
}

/** `subjectOf`, for a spectrum of one dimension. */
export async function spectrumOf(context: Context, name?: string): Promise<Subject & { spectrum: Spectrum }> {
  const subject = await subjectOf(context, name, ['spectrum1d']);
  return { ...subject, spectrum: subject.dataset.item as Spectrum };
}

export interface Job<Input extends unknown[], Output> {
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
  context: Context,
  { module, name, work, input, long }: Job<Input, Output>,
): Promise<Output> {
  if (!long || !(context.engine || context.workspace.hasScreen)) return work(...input, context.progress);
  return runTask<Output>(workerFile('common/job-worker'), { module, name, input }, context);
}
