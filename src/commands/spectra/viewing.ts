import { UserError } from '../../common/errors.js';
import { defineCommand } from '../command.js';
import { keyword, optional, required, type Value } from '../params.js';
import { changeCurrentBox, ON_A_BOX } from './current.js';
import { channelsIn, placeIn, range, type Stretch } from './places.js';

const DIRECTIONS = { LEFT: -1, RIGHT: 1 } as const;
const ZOOM_FACTORS = { IN: 2, OUT: 1 / 2 } as const;
const MARKER_WORDS = ['LEFT', 'RIGHT', 'OFF'] as const;

const markerMove: Value<Stretch | (typeof MARKER_WORDS)[number]> = {
  label: ['place', ...MARKER_WORDS].join('|'),
  complete: () => MARKER_WORDS,
  parse(typed) {
    const move = MARKER_WORDS.find((word) => word === typed.toUpperCase()) ?? placeIn(typed);
    if (!move) throw new UserError(`"${typed}" is not a place such as 3616 or 661.7keV`);
    return move;
  },
};

export const marker = defineCommand({
  ...ON_A_BOX,
  spelling: 'MArker',
  summary: 'Read out the channel, energy and counts at a place',
  keys: [
    { key: 'left', args: 'LEFT', hint: 'left/right marker' },
    { key: 'right', args: 'RIGHT' },
  ],
  params: { move: required(markerMove) },
  run: ({ move }, context) =>
    changeCurrentBox(context, (box) => {
      if (move === 'OFF') box.mark(null);
      else if (typeof move === 'string') box.stepMarker(DIRECTIONS[move]);
      else box.mark(channelsIn(box, move).first);
    }),
});

export const zoom = defineCommand({
  ...ON_A_BOX,
  spelling: 'ZOOM',
  summary: 'Show half or twice as many channels, around the marker',
  unlisted: true,
  keys: [
    { key: '+', args: 'IN', hint: '+ - zoom' },
    { key: '=', args: 'IN' },
    { key: '-', args: 'OUT' },
  ],
  params: { way: required(keyword('IN', 'OUT')) },
  run: ({ way }, context) => changeCurrentBox(context, (box) => box.zoom(ZOOM_FACTORS[way])),
});

export const pan = defineCommand({
  ...ON_A_BOX,
  spelling: 'PAN',
  summary: 'Slide the view towards lower or higher channels',
  unlisted: true,
  // A VT100 has no shifted arrows.
  keys: [
    { key: '<', args: 'LEFT', hint: '< > pan' },
    { key: '>', args: 'RIGHT' },
    { key: 'S-left', args: 'LEFT' },
    { key: 'S-right', args: 'RIGHT' },
  ],
  params: { way: required(keyword('LEFT', 'RIGHT')) },
  run: ({ way }, context) => changeCurrentBox(context, (box) => box.pan(DIRECTIONS[way])),
});

export const scale = defineCommand({
  ...ON_A_BOX,
  spelling: 'SCALE',
  summary: 'Change between a linear and a logarithmic count axis',
  unlisted: true,
  keys: [{ key: 'l', args: '', hint: 'l log' }],
  params: { kind: optional(keyword('LINEAR', 'LOG')) },
  run: ({ kind }, context) =>
    changeCurrentBox(context, (box) => {
      const logarithmic = kind ? kind === 'LOG' : box.scale === 'linear';
      box.scale = logarithmic ? 'log' : 'linear';
    }),
});

export const expand = defineCommand({
  ...ON_A_BOX,
  spelling: 'EXpand',
  summary: 'Fill the box with a range of channels or energies',
  params: { stretch: required(range) },
  run: ({ stretch }, context) => changeCurrentBox(context, (box) => box.expand(channelsIn(box, stretch))),
});

export const reset = defineCommand({
  ...ON_A_BOX,
  spelling: 'REset',
  summary: 'Show the whole spectrum again',
  keys: [{ key: 'home', args: '' }],
  params: {},
  run: (_, context) => changeCurrentBox(context, (box) => box.expand(box.whole)),
});
