// The arguments that the actions of SCHEME share.
import { UserError } from '../../common/errors.js';
import { LIMITS } from '../../nuclides/scheme/model.js';
import { checkNewName } from '../../spectra/database/names.js';
import { isSchemeName } from '../../spectra/extensions.js';
import {
  type Args,
  keyword,
  missing,
  option,
  optional,
  type Param,
  rest,
  text,
  type Value,
  wholeNumber,
} from '../../syntax/params.js';
import { checkNoOtherFormat } from '../../workspace/database/format-names.js';
import { itemName, namesBeside } from '../../workspace/database/names.js';
import type { Context } from '../core/context.js';
import { coincidenceWindow } from './coincidence-window.js';

/** `.scheme` may be left out. */
export const schemeFile: Value<string, Context> = {
  label: 'file',
  parse(typed) {
    checkNoOtherFormat(typed, 'a level scheme', ['scheme', 'ags']);
    return isSchemeName(typed) ? typed : `${typed}.scheme`;
  },
  complete: (typed, context) => namesBeside(typed, context, ({ name }) => isSchemeName(name)),
};

export const newSchemeFile: Value<string, Context> = {
  ...schemeFile,
  parse(typed, context) {
    checkNewName(typed);
    return schemeFile.parse(typed, context);
  },
};

/** Words as a line of the file has them. A screen asks for them if there are none, so that a key can begin the command. */
export function statement(label: string, question: string): Param<string[], Context> {
  const value = { ...text(label), mayHoldEquals: true };
  return {
    ...rest(value),
    read(texts, context) {
      if (texts.length === 0) throw missing(value, context, true, { text: question, suggestion: '' });
      return [...texts];
    },
  };
}

const [level, figure] = [option(text('level')), option(text('figure'))];

export const IN_FILE = { file: option(schemeFile) };
/** What is meant, if not what the marker is on. */
export const TARGET = { level, gamma: option(text('keV')), ...IN_FILE };
export const ENDS = { from: level, to: level };
export const BAND = { band: option(text('name')) };
export const STEP = { level, spin: option(text('spin')), ...BAND, ...IN_FILE };

export const CHANGES = {
  ...{ energy: figure, spin: STEP.spin, k: figure, life: option(text('time')), fed: figure, ...BAND },
  ...{ intensity: figure, multipolarity: option(text('E2')), alpha: figure, delta: figure, ...ENDS },
  tentative: option(keyword('ON', 'OFF')),
  ...{ name: option(text('text')), place: option(wholeNumber('number', 1, LIMITS.bands)) },
};

const normalisation: Value<{ gamma: string; value: number }, Context> = {
  label: 'keV:intensity',
  parse(typed) {
    const [, gamma = typed, figure = '100'] = /^([^@]*|.*@.*):([^:]*)$/.exec(typed) ?? [];
    const value = Number(figure);
    if (!(value >= 1e-6 && value <= 1e12))
      throw new UserError(`"${typed}" is not a gamma ray and its intensity, such as 208.7:100`);
    return { gamma, value };
  },
};

export const FIT = {
  matrix: optional(itemName('matrix', ['spectrum2d'])),
  ...{ norm: option(normalisation), within: coincidenceWindow, energies: option(keyword('FIT', 'KEEP')), ...IN_FILE },
};

export type Target = Args<typeof TARGET>;
export type Changes = Args<typeof CHANGES>;
