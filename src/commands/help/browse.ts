// Following the manual's cross-references, and the way back.
import { wrapIndex } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { type HelpReport, isHelp } from '../../help/results.js';
import { EVERY_MENU } from '../../syntax/command.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import { keyword, required } from '../../syntax/params.js';
import { defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';

const MAX_HISTORY = 50;


function pageOnDisplay({ workspace }: Context): HelpReport | undefined {
  const report = workspace.shown.get(workspace.tab);
  return isHelp(report) ? report : undefined;
}

export const isReadingManual = (context: Context): boolean => pageOnDisplay(context) !== undefined;

/** Answers the words after HELP. */
export async function openHelp(words: readonly string[], context: Context): Promise<Outcome> {
  return showPage((await import('./answer.js')).answer(words, context), context);
}

/** Remembers what was showing, for the way back. */
export function showPage(report: HelpReport, context: Context): Outcome {
  const { workspace } = context;
  const byTab = workspace.helpHistory;
  const trail = isReadingManual(context) ? (byTab.get(workspace.tab) ?? []) : [];
  byTab.set(workspace.tab, [...trail, workspace.shown.get(workspace.tab)].slice(-MAX_HISTORY));
  return report;
}

function goBack({ workspace }: Context): Outcome {
  const before = workspace.helpHistory.get(workspace.tab)?.pop();
  // Only the display comes back, and not a question or a panel that came with it.
  if (before) return { view: before.view, result: before.result, refresh: before.refresh } as Outcome;
  workspace.goHome(workspace.tab);
  return message('');
}

export const browse = defineCommand({
  spelling: 'BROWSE',
  unrecorded: true,
  menus: EVERY_MENU,
  summary: 'Follow the links of a page of the manual, and come back',
  unlisted: true,
  needs: 'screen',
  unavailable: (context) => (isReadingManual(context) ? undefined : 'No page of the manual is showing: type HELP'),
  keys: [
    { key: 'tab', args: 'NEXT', hint: 'Tab ^O Bksp links', common: true },
    { key: 'S-tab', args: 'PREVIOUS' },
    { key: 'C-o', args: 'FOLLOW' },
    { key: 'enter', args: 'FOLLOW', when: isReadingManual },
    { key: 'backspace', args: 'BACK' },
  ],
  params: { way: required(keyword('NEXT', 'PREVIOUS', 'FOLLOW', 'BACK')) },
  run({ way }, context) {
    const page = pageOnDisplay(context);
    if (way === 'BACK' || !page) return goBack(context);
    const { links, selected } = page.result;
    if (way === 'FOLLOW') {
      if (selected === undefined) throw new UserError('No link is chosen: Tab goes to the first');
      return openHelp([selected], context);
    }
    // Between the last link and the first, none is chosen and the page is at its top.
    const stops = [undefined, ...links];
    const next = stops[wrapIndex(stops.indexOf(selected), way === 'NEXT' ? 1 : -1, stops.length)];
    return { view: page.view, result: { ...page.result, selected: next } } as Outcome;
  },
});
