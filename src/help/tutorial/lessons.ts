// What the tutorial says, and how it knows that each step is done.
import { type Detector, detectorAt, type FillStatus } from '../../autofill/cycle/state.js';
import { has, IN_FILL, Status } from '../../autofill/cycle/status.js';
import { fitInBox } from '../../workspace/fits/current.js';
import { type Context, engineOf } from '../../commands/core/context.js';
import { databaseOf } from '../../workspace/database/open.js';
import type { Deed } from '../../syntax/command-run.js';
import { lengthOf } from '../../workspace/boxes/region.js';
import { madeBy, sliceRecipe, type SliceSettings } from '../../workspace/boxes/recipes.js';

/** The detector that goes wrong. Its manifold is not the one that fills as the demo starts. */
export const PATIENT = 23;
const COBALT_KEV = { lower: 1173.2, upper: 1332.5 };

export interface Step {
  /** At most two lines of 78 columns. */
  say: string;
  hint: string;
  /** Asked after each command, with its deed, and whenever the plant changes. */
  done: (context: Context, deed?: Deed) => boolean;
  /** What the step before achieved is gone, so that one is to be done again. */
  undone?: (context: Context) => boolean;
  /** How the simulated plant is to be during the step. */
  iced?: true;
  fast?: true;
}

export interface Lesson {
  title: string;
  /** What this site lacks for it. */
  lacks?: (context: Context) => string | undefined;
  steps: readonly Step[];
}

const ran = (name: string) => (_: Context, deed?: Deed) => deed?.command?.name === name && deed.outcome !== undefined;
const showed = (view: string) => (_: Context, deed?: Deed) => deed?.outcome?.view === view;
const showedDetector = (_: Context, { outcome }: Partial<Deed> = {}): boolean =>
  outcome?.view === 'detector' && outcome.result.position === PATIENT;

const patientOf = (context: Context): Detector | undefined => detectorAt(engineOf(context).autofill.state, PATIENT);

/** A fill that is asked for while the last one is still closing waits for that. */
function isFilling(context: Context): boolean {
  const patient = patientOf(context);
  const isDue = patient?.next?.kind === 'manual' && patient.next.slotAtMs <= engineOf(context).autofill.nowMs();
  return isDue || (patient !== undefined && has(patient, IN_FILL));
}

function fillEnded(status: FillStatus): (context: Context) => boolean {
  return (context) => !isFilling(context) && patientOf(context)?.last?.status === status;
}

function lacksLive(file: string): (context: Context) => string | undefined {
  return (context) => {
    try {
      databaseOf(context).findWhole(file);
      return undefined;
    } catch {
      return `there is no ${file}`;
    }
  };
}

const boxShows = (name: string) => (context: Context) => context.workspace.boxes.current?.name === name;
const noBox = ({ workspace }: Context): boolean => !workspace.boxes.current;
const sliceInBox = ({ workspace }: Context): SliceSettings | undefined => madeBy(sliceRecipe, workspace.boxes.current?.current)?.settings;

/** Whether a range of the current box's channels holds an energy. */
function holdsEnergy({ workspace }: Context, [low, high]: readonly [number, number], kev: number): boolean {
  const item = workspace.boxes.current?.current.item;
  const [offset = NaN, gain = NaN] = (item?.type === 'spectrum' && item.axes[0]?.calibration?.coefficients) || [];
  return offset + gain * low <= kev && kev <= offset + gain * high;
}

const status: Lesson = {
  title: 'Read the status',
  steps: [
    {
      say: 'The bottom right corner sums up the array: OK and FILLING mean all is well. Type SHOW ALARMS and press Enter, to see what needs you.',
      hint: 'Type the two words SHOW ALARMS at the prompt, in either case, and press Enter.',
      done: showed('alarms'),
    },
    {
      say: `Any alarm would be listed there, with what to look at. Now look at one detector: type SHOW ${PATIENT}`,
      hint: `Type SHOW ${PATIENT} and press Enter. The number is the detector's position in the array.`,
      done: showedDetector,
    },
    {
      say: 'That is its last fill, its next fill and its sensor. Whenever you wonder what a display means, ask: press ? now.',
      hint: 'Press the question mark while nothing is typed. Esc rubs out a line.',
      done: showed('helpFocus'),
    },
    {
      say: 'Space turns the page of any long display. Type SHOW alone for the overview, which has every detector in one word.',
      hint: 'Type SHOW and press Enter.',
      done: showed('overview'),
    },
  ],
};

const underfull: Lesson = {
  title: 'Deal with an underfull detector',
  lacks(context) {
    const detector = patientOf(context);
    if (!detector?.config.present) return `there is no detector ${PATIENT}`;
    return has(detector, Status.AVOIDED) ? `detector ${PATIENT} is avoided` : undefined;
  },
  steps: [
    {
      say: `For practice, the pipe of detector ${PATIENT} is now blocked with ice. See what that does to a fill: type FILL ${PATIENT}`,
      hint: `Type FILL ${PATIENT} and press Enter. If the fill does not start, SHOW ${PATIENT} says why.`,
      done: isFilling,
      iced: true,
    },
    {
      say: `Watch ${PATIENT}, with the clock running fast. Its manifold purges, its valve opens, and it waits for liquid until its timeout.`,
      hint: 'There is nothing to type. This takes about ten seconds.',
      done: fillEnded('UNDERFULL'),
      undone: (context) => !isFilling(context),
      iced: true,
      fast: true,
    },
    {
      say: `No liquid came: ${PATIENT} is UNDER, the state is FILL_ERR and the terminal bleeps. Type ACK to stop the bleep. The alarm stays.`,
      hint: 'Type ACK and press Enter.',
      done: (context) => !engineOf(context).autofill.board.bleeping,
      iced: true,
    },
    {
      say: `Find out what may be wrong: type SHOW ${PATIENT}`,
      hint: `Type SHOW ${PATIENT} and press Enter, and read what follows "Look at".`,
      done: showedDetector,
      iced: true,
    },
    {
      say: `"Look at" names ice first. On a real array you would go and thaw the pipe. Here, type SIM MEND ${PATIENT}`,
      hint: `Type SIM MEND ${PATIENT} and press Enter. CLEAR would only hide the alarm.`,
      done: (context) => !engineOf(context).autofill.simulation?.plant?.faults.some(({ on, id }) => on === 'position' && id === PATIENT),
      iced: true,
    },
    {
      say: `The detector still needs its nitrogen, or it will warm up. A new fill also clears the alarm: type FILL ${PATIENT}`,
      hint: `Type FILL ${PATIENT} and press Enter.`,
      done: isFilling,
    },
    {
      say: 'Stay until a fill that you started has ended well. Watch the sensor rise as liquid reaches it.',
      hint: 'There is nothing to type. This takes about five seconds.',
      done: fillEnded('OK'),
      undone: (context) => !isFilling(context),
      fast: true,
    },
  ],
};

const peak: Lesson = {
  title: 'Fit a peak',
  lacks: lacksLive('live/sum'),
  steps: [
    {
      say: 'With the detectors cold, check the data. The sum of all detectors is being counted now: type OPEN live/sum',
      hint: 'Type OPEN live/sum and press Enter. A command in full works on any tab.',
      done: boxShows('live/sum'),
    },
    {
      say: 'The 1332 keV line of cobalt-60 shows the resolution. Look at it closely: type EXPAND 1320-1345keV',
      hint: 'Type EXPAND 1320-1345keV, with no space in the range. RESET shows it all again.',
      done(context) {
        const view = context.workspace.boxes.current?.shown('x');
        return view !== undefined && lengthOf(view) < 400 && holdsEnergy(context, [view.low, view.high], COBALT_KEV.upper);
      },
      undone: noBox,
    },
    {
      say: 'Here single keys run commands while nothing is typed. Press f, with no Enter, to fit what is in view.',
      hint: 'Press small f, or type FIT 1320-1345keV after a space.',
      done: (context) =>
        fitInBox(context)?.result.peaks.some(({ energy }) => energy && Math.abs(energy[0] - COBALT_KEV.upper) < 2) ?? false,
      undone: noBox,
    },
    {
      say: 'Below the plot are its energy, area and width (FWHM), which is near 2.3 keV in a good array. When you have read them, type CLOSE to put the box away.',
      hint: 'Type CLOSE and press Enter.',
      done: (context, deed) => noBox(context) || ran('CLOSE')(context, deed),
    },
  ],
};

const gate: Lesson = {
  title: 'Gate a matrix',
  lacks: lacksLive('live/gg'),
  steps: [
    {
      say: 'A matrix counts the gamma rays that came in pairs, with one energy along each axis: type OPEN live/gg',
      hint: 'Type OPEN live/gg and press Enter.',
      done: boxShows('live/gg'),
    },
    {
      say: 'Press capital X to project the matrix onto its x axis, in a new box.',
      hint: 'Press Shift and x, or type SLICE live/gg onto=x',
      done: (context) => sliceInBox(context)?.onto[0] === 0,
      undone: noBox,
    },
    {
      say: 'Put a gate on the other line of cobalt-60, at 1173 keV: type WINDOW ADD 1169-1177keV',
      hint: 'Type WINDOW ADD 1169-1177keV. It shows on the axis of the box marked >.',
      done(context) {
        const item = context.workspace.boxes.current?.window.item;
        const gates = item?.type === 'window1d' ? item.gates : [];
        return gates.some(({ first, last }) => holdsEnergy(context, [first, last], COBALT_KEV.lower));
      },
      undone: noBox,
    },
    {
      say: 'Press capital Y to see what came together with the gamma rays in your gate.',
      hint: 'Press Shift and y, or type SLICE onto=y',
      done: (context) => sliceInBox(context)?.gated.includes(0) ?? false,
      undone: noBox,
    },
    {
      say: 'One peak is left, at 1332 keV, since cobalt-60 gives the two together. Press ! to give its box the whole display.',
      hint: 'Press the exclamation mark, or type MAXIMISE',
      done: (context, deed) => noBox(context) || ran('MAXIMISE')(context, deed),
    },
  ],
};

const note: Lesson = {
  title: 'Hand over',
  steps: [
    {
      say: 'A shift ends with the logbook. Press F4, or type TAB LOG, to go there.',
      hint: 'Type TAB LOG and press Enter.',
      done: ({ workspace }) => workspace.tab === 'LOG',
    },
    {
      say: `Fills and alarms are logged by themselves. Tell the next shift the rest: type NOTE Thawed the pipe of ${PATIENT} and filled it`,
      hint: 'Type NOTE, a space and any words, and press Enter.',
      done: ran('NOTE'),
    },
    {
      say: 'Whoever comes next sees your note, the alarms and the fills of the last eight hours on one page: type HANDOVER',
      hint: 'Type HANDOVER and press Enter.',
      done: ran('HANDOVER'),
    },
  ],
};

export const LESSONS: readonly Lesson[] = [status, underfull, peak, gate, note];
