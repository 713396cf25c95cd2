import { UserError } from '../../src/common/errors.js';
import type { Point } from '../../src/common/geometry.js';
import { CSI } from '../terminal/sequences.js';
import { type Region, REGIONS } from './emulated-screen.js';
import { oneOf } from './expectation.js';

/** A cell, counted from 0, or the start of some text on the screen. */
export type Place = Point | string | { text: string; region?: Region };

/** xterm's codes. */
const HOW = { middle: 1, right: 2, shift: 4, ctrl: 16, double: 0 };
const ACTS = { press: 0, release: 0, drag: 32, up: 64, down: 65 };

export type Clicking = Partial<Record<keyof typeof HOW, boolean>>;

const WORDS = String.raw`((?:[a-z]+\s+)*?)`;
const PLACE = String.raw`(\d{1,3},\d{1,3}|".+?"(?:\s+in\s+\w+)?)`;

/** What a terminal sends, in the SGR form. */
export function mouseReport(act: keyof typeof ACTS, { x, y }: Point, how: Clicking = {}): string {
  const code = Object.entries(HOW).reduce(
    (sum, [name, bits]) => sum | (how[name as keyof Clicking] ? bits : 0),
    ACTS[act],
  );
  return `${CSI}<${code};${x + 1};${y + 1}${act === 'release' ? 'm' : 'M'}`;
}

function partsOf(text: string, form: string, syntax: string): [Clicking, ...string[]] {
  const [whole, words = '', ...parts] = new RegExp(`^${WORDS}${form}$`, 'i').exec(text) ?? [];
  if (whole === undefined) throw new UserError(`Write ${syntax}, where a place is column,row or "text" [in REGION]`);
  const how: Clicking = {};
  for (const word of words.match(/\S+/g) ?? []) how[oneOf(HOW, word) ?? 'double'] = true;
  return [how, ...parts];
}

function placeIn(typed = ''): Place {
  const [, text, region] = /^"(.+)"(?:\s+in\s+(\w+))?$/i.exec(typed) ?? [];
  const [x = 0, y = 0] = typed.split(',').map(Number);
  return text === undefined ? { x, y } : { text, region: oneOf(REGIONS, region) };
}

export function parseClick(text: string): [Place, Clicking] {
  const [how, place] = partsOf(text, PLACE, 'click [double|right|middle|shift|ctrl] PLACE');
  return [placeIn(place), how];
}

export function parseDrag(text: string): [Place, Place, Clicking] {
  const [how, from, to] = partsOf(text, String.raw`${PLACE}\s+to\s+${PLACE}`, 'drag PLACE to PLACE');
  return [placeIn(from), placeIn(to), how];
}

export function parseWheel(text: string): [Place, number, Clicking] {
  const form = String.raw`(up|down)\s+(?:(\d{1,3})\s+)?at\s+${PLACE}`;
  const [how, way = '', notches = '1', place] = partsOf(text, form, 'wheel up|down [COUNT] at PLACE');
  return [placeIn(place), (way.toLowerCase() === 'up' ? -1 : 1) * Number(notches), how];
}
