import { describePositions } from '../../src/autofill/positions.js';
import type { AutofillResults } from '../../src/commands/autofill/results.js';
import { counted } from '../../src/common/words.js';
import { fit, hanging, type Line, styled, type View } from '../text/line.js';
import { styles } from '../text/style.js';
import { table } from '../text/table.js';

const heading = (text: string, more: string): Line => [' ', styled(text, styles.strong), `   ${more}`];

export const drawConnections: View<AutofillResults['connections']> = (
  { position, info, present, manifold, connections },
  { width },
) => [
  heading(`Position ${position}`, `${info}   manifold ${manifold}${present ? '' : '   (empty)'}`),
  [],
  ...table(
    [{ title: 'connection' }, { title: 'card' }, { title: 'address' }, { title: 'channel', align: 'right' }],
    connections.map(({ use, model, card, channel }) => [use, model, card, String(channel)]),
    width,
  ),
];

const CHANNEL_WIDTH = 38;

export const drawCard: View<AutofillResults['card']> = ({ card, kind, model, status, channels }, { width }) => {
  const depth = Math.ceil(channels.length / Math.max(1, Math.floor(width / CHANNEL_WIDTH)));
  const rows = Array.from({ length: depth }, (_, row) =>
    channels
      .filter((_, index) => index % depth === row)
      .flatMap(({ channel, use }) => fit([`${String(channel).padStart(4)}  ${use}`], CHANNEL_WIDTH)),
  );
  return [
    heading(`Card ${card}`, `${model} (${kind})   ${status}   ${counted(channels.length, 'channel')} in use`),
    ...rows,
  ];
};

export const drawCards: View<AutofillResults['cards']> = ({ cards }, { width }) =>
  table(
    [
      { title: 'address' },
      { title: 'card' },
      { title: 'kind' },
      { title: 'in use', align: 'right' },
      { title: 'status' },
    ],
    cards.map(({ card, model, kind, channels, status }) => [
      card,
      model,
      kind,
      String(channels.length),
      styled(status, status === 'OK' ? styles.plain : styles.fault),
    ]),
    width,
  );

export const drawConfiguration: View<AutofillResults['configuration']> = (configuration, { width }) => {
  const { name, changes, kept, leaving, waiting, applied } = configuration;
  const sentence = (text: string): Line[] => hanging([' '], text, width);
  const list = (lead: string, items: readonly string[]): Line[] =>
    items.length === 0 ? [] : [...sentence(lead), ...items.flatMap((item) => hanging(['   '], item, width))];
  const leave = `${describePositions(leaving)} ${applied ? 'left' : 'would leave'} service.`;
  return [
    heading(`Configuration ${name}`, applied ? 'is now in use' : 'compiles, and is not in use yet'),
    ...(leaving.length > 0 ? sentence(leave) : []),
    ...(applied && waiting.length > 0
      ? sentence(`${describePositions(waiting)}: AVOIDED. Give UNAVOID for those that should be filled.`)
      : []),
    ...(applied && changes ? sentence('DGEN RESTORE goes back to the previous configuration.') : []),
    ...(changes?.length === 0 ? sentence('No setting differs.') : []),
    ...list(applied ? 'It changed:' : 'It would change:', changes ?? []),
    ...list('These settings were made at the console, and stay (source -> console):', kept),
  ];
};

export const drawSourceProblems: View<AutofillResults['sourceProblems']> = ({ problems }, { width }) =>
  problems.flatMap((problem) => hanging([' '], problem, width));

/** A line for each thing, so that the text can be searched. */
export const drawDump: View<AutofillResults['dump']> = ({ internal, ...summary }, { width }) =>
  Object.entries<unknown>({ ...summary, ...internal }).flatMap(([name, value]) =>
    (Array.isArray(value) ? (value as unknown[]) : [value]).flatMap((each) =>
      hanging([` ${name} `], JSON.stringify(each, null, 1).replace(/\n */g, ' '), width),
    ),
  );
