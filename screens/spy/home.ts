import type { Context } from '../../src/commands/core/context.js';
import { acquisitionOf, NO_SPY } from '../../src/commands/sort/live/acquisition.js';
import { printable } from '../../src/common/words.js';
import { engineOf } from '../../src/engine/call-context.js';
import { spyReport } from '../../src/engine/status/spy.js';
import { hanging, type Line, styled, type Viewport } from '../text/line.js';
import { styles } from '../text/style.js';
import { drawSpy } from './spy.js';

const OFFLINE = 'SORT with the name of a run file counts what each address recorded.';

export function drawSpyHome(context: Context, viewport: Viewport): Line[] {
  if (context.engine?.acquisition)
    return drawSpy(spyReport(acquisitionOf(context), engineOf(context).autofill), viewport);
  const notes = context.engine ? [`${NO_SPY}.`, OFFLINE] : [OFFLINE];
  return notes.flatMap((note) => [[], ...hanging([' '], note, viewport.width)]);
}

/** For the SPECTRA tab while it is empty: a spectrum and a matrix of the live sort to begin with. */
export function liveHint({ engine, workspace }: Context, { width }: Viewport): Line[] {
  const sort = engine?.acquisition?.sort;
  if (!sort || workspace.boxes.current) return [];
  const examples = [1, 2].flatMap((dimensions) => {
    const plans = sort.program.spectra.filter(({ axes }) => axes.length === dimensions);
    return (plans.find(({ type }) => type === 'sum') ?? plans[0])?.items[0] ?? [];
  });
  const offer = (command: string, what: string): Line[] =>
    hanging(['   ', styled(`${printable(command)} `.padEnd(15), styles.strong)], printable(what), width);
  return [
    [],
    ...hanging([' '], 'The spectra of the live sort are in live/, and grow as you watch:', width),
    ...examples.flatMap(({ name, title }) => offer(`OPEN live/${name}`, title ?? '')),
    ...offer('LIST live', 'lists them all'),
  ];
}
