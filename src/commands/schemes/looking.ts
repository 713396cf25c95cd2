// The actions of SCHEME that leave the scheme as it is.
import { posix } from 'node:path';
import { at } from '../../common/collections.js';
import { orUndefined, UserError } from '../../common/errors.js';
import type { Part } from '../../nuclides/scheme/edit.js';
import { levelsNamed } from '../../nuclides/scheme/naming.js';
import { checkScheme } from '../../nuclides/scheme/verify.js';
import type { Outcome } from '../../syntax/outcome.js';
import { changeAll } from '../../workspace/boxes/changes.js';
import type { SchemeBox } from '../../workspace/schemes/scheme-box.js';
import type { Context } from '../core/context.js';
import { gammasNear, schemeBoxOf, subjectOf } from './subject.js';

function changeBox(context: Context, label: string, change: (box: SchemeBox) => unknown): Outcome {
  const [{ boxes }, box] = [context.workspace, schemeBoxOf(context)];
  return changeAll(context, label, () => {
    boxes.select(boxes.numberOf(box));
    return change(box);
  });
}

/** Gamma rays come before levels. Asked again, it goes on to the next that matches. */
export function select(word: string, context: Context): Outcome {
  return changeBox(context, `SCHEME SELECT ${word}`, (box) => {
    const { scheme, selected } = box;
    const found: Part[] = [
      ...gammasNear(word, scheme),
      ...(orUndefined(() => levelsNamed(word.replace(/\s*kev/i, ''), scheme)) ?? []),
    ];
    if (found.length === 0) throw new UserError(`No gamma ray or level has the energy or spin "${word}"`);
    const index = (found.findIndex((part) => part === selected) + 1) % found.length;
    box.select(at(found, index));
    return found.length > 1 && context.workspace.hasScreen
      ? `This is ${index + 1} of ${found.length} that match. Ask again for the next.`
      : '';
  });
}

export const detail = (context: Context): Outcome => changeBox(context, 'SCHEME DETAIL', (box) => box.showLegibly());

export function check(file: string | undefined, listsAll: boolean, context: Context): Outcome {
  const { name, scheme } = subjectOf(file, context);
  return {
    view: 'schemeCheck',
    result: { file: file ?? posix.basename(name), lists: listsAll ? 'all' : 'faults', ...checkScheme(scheme) },
  };
}
