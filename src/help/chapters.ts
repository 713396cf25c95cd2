// The order of the manual. A command's chapter comes from the command table, so a new one needs no entry here.
import type { CommandDescription, Menu } from '../syntax/command.js';
import { helpPages, seeAlso, troublePages } from './pages.js';
import type { HelpPage, HelpResults } from './results.js';

interface Plan {
  title: string;
  /** The pages that open it, in the order of reading. */
  opening: readonly string[];
  holds?: (command: CommandDescription) => boolean;
  /** Pages that have no file of their own, and end it. */
  closing?: (commands: readonly CommandDescription[]) => HelpPage[];
}

const isAnywhere = ({ menus }: CommandDescription): boolean => menus.length > 2;
const on = (menu: Menu) => (command: CommandDescription) => command.menus[0] === menu && !isAnywhere(command);
const marked = (chapter: CommandDescription['chapter']) => (command: CommandDescription) => command.chapter === chapter;

const PLANS: readonly Plan[] = [
  {
    title: 'Getting started',
    opening: [
...['INTRODUCTION', 'TUTORIAL', 'NIGHTSHIFT', 'PRINCIPLES', 'HELP', 'MORE', 'BROWSE'],
...['DISPLAY', 'SYNTAX', 'KEYBOARD', 'PANELS', 'TAB', 'TERMINAL', 'WHO', 'QUIT'],],
  },
  {
    title: 'Keeping detectors cold: the AUTOFILL tab',
    opening: ['AUTOFILL', 'OVERVIEW', 'MANIFOLD', 'DETECTOR', 'STATES', 'POSITIONS', 'WORKING'],
    holds: on('AUTOFILL'),
  },
  { title: 'Maintenance: ADMIN mode', opening: ['ADMIN'], holds: on('ADMIN') },
  { title: 'The spectrum database', opening: ['ITEMS', 'UNITS', 'SAMPLES', 'SELECTOR'], holds: marked('database') },
  {
    title: 'Looking at data: the SPECTRA tab',
    opening: ['SPECTRA', 'BOXES', 'SPECTRUM', 'MATRIX'],
    holds: (command) => on('SPECTRA')(command) && !command.chapter,
  },
  { title: 'Analysis', opening: [], holds: marked('analysis') },
  { title: 'Plots and figures', opening: [], holds: marked('figures') },
  { title: 'Events and sorting: the SPY tab', opening: ['SPY'], holds: on('SPY') },
  { title: 'Keeping records: the LOG tab', opening: ['LOG'], holds: on('LOG') },
  { title: 'On every tab: scripts, panels and tools', opening: ['SCRIPTS'], holds: isAnywhere },
  { title: 'When something goes wrong', opening: ['TROUBLESHOOTING'], closing: troublePages },
  { title: 'Other topics', opening: [] },
];

/** Every page, once. A general topic that opens no chapter goes with the first command under its "See also". */
export function chaptersOf(commands: readonly CommandDescription[]): { title: string; pages: HelpPage[] }[] {
  const pages = helpPages(commands);
  const planOf = ({ topic, text }: HelpPage): Plan | undefined => {
    const [command] = [topic, ...seeAlso(text)].flatMap((name) => commands.find((each) => each.name === name) ?? []);
    return (
      PLANS.find(({ opening }) => opening.includes(topic)) ??
      PLANS.find(({ holds }) => command && holds?.(command)) ??
      PLANS.at(-1)
    );
  };
  const plans = new Map(pages.map((page) => [page, planOf(page)]));
  return PLANS.map((plan) => {
    const topics = pages.filter(({ syntax }) => syntax === null).map(({ topic }) => topic);
    const order = [...plan.opening, ...topics, ...commands.map(({ name }) => name)];
    const own = pages.filter((page) => plans.get(page) === plan);
    own.sort((a, b) => order.indexOf(a.topic) - order.indexOf(b.topic));
    return { title: plan.title, pages: [...own, ...(plan.closing?.(commands) ?? [])] };
  }).filter((chapter) => chapter.pages.length > 0);
}

export function contentsOf(commands: readonly CommandDescription[]): HelpResults['helpContents'] {
  const chapters = chaptersOf(commands).map(({ title, pages }) => ({
    title,
    pages: pages.map(({ topic, summary }) => ({ topic, summary })),
  }));
  return { chapters, links: chapters.flatMap(({ pages }) => pages.map(({ topic }) => topic)) };
}
