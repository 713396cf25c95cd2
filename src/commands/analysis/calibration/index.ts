import type { Command } from '../../core/command.js';
import { changeChannels, changeRange } from '../reshape/changing.js';
import { xScale, yScale } from '../reshape/scaling.js';
import { continuum, interpolate, smooth } from '../reshape/smoothing.js';
import { unfold } from '../reshape/unfold.js';
import { activity } from './activity.js';
import { beta } from './beta.js';
import { calibrate } from './calibrate.js';
import { effat, effplot } from './efficiency-curve.js';
import { efficiency } from './efficiency.js';
import { escapes, identify } from './identify.js';
import { listLines } from './lines.js';
import { calPoint } from './marked-points.js';
import { matchGains } from './match-gains.js';
import { peakToTotal } from './peak-to-total.js';

export const calibrationCommands: readonly Command[] = [
  ...[
    calibrate,
    calPoint,
    matchGains,
    beta,
    efficiency,
    effplot,
    effat,
    activity,
    identify,
    escapes,
    peakToTotal,
    listLines,
  ],
  ...[xScale, yScale, changeChannels, changeRange, smooth, continuum, interpolate, unfold],
];
