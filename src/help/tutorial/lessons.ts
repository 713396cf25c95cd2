// What the tutorial says, and how it knows that each step is done.
import { type Detector, detectorAt, type FillStatus } from '../../autofill/cycle/state.js';
import { has, IN_FILL, Status } from '../../autofill/cycle/status.js';
import type { Autofill } from '../../engine/autofill.js';
import type { CommandRun } from '../../syntax/command-run.js';
import type { Tab } from '../../syntax/command.js';

/** The detector that goes wrong. Its manifold is not the one that fills as the demo starts. */
export const PRACTICE_POSITION = 23;
const COBALT_KEV = { lower: 1173.2, upper: 1332.5 };

type Energies = readonly [lowKev: number, highKev: number];

/** What the lessons can see of the plant and of the login. */
export interface TutorialView {
  autofill: Autofill;
  tab: Tab;
  hasItem: (name: string) => boolean;
  /** The current box. Without a calibration, its energies are NaN. */
  box:
    | {
        name: string;
        channelsShown: number;
        shown: Energies;
        gates: Energies[];
        fittedKev: number[];
        /** For a slice of a matrix, the axes that it lies along and that it is gated on. */
        slice: { onto: number[]; gated: number[] } | undefined;
      }
    | undefined;
}

export interface Step {
  /** At most two lines of 78 columns. */
  say: string;
  hint: string;
  /** Asked after each command, and whenever the plant changes. */
  done: (view: TutorialView, run?: CommandRun) => boolean;
  /** What the step before achieved is gone, so that one is to be done again. */
  undone?: (view: TutorialView) => boolean;
  /** How the simulated plant is to be during the step. */
  iced?: true;
  fast?: true;
}

export interface Lesson {
  title: string;
  /** What this site lacks for it. */
  lacks?: (view: TutorialView) => string | undefined;
  steps: readonly Step[];
}

const ran = (name: string) => (_: TutorialView, run?: CommandRun) => run?.command?.name === name && run.outcome !== undefined;
const showed = (name: string) => (_: TutorialView, run?: CommandRun) => run?.outcome?.view === name;
const showedDetector = (_: TutorialView, { outcome }: Partial<CommandRun> = {}): boolean =>
  outcome?.view === 'detector' && outcome.result.position === PRACTICE_POSITION;

const practiceDetector = (view: TutorialView): Detector | undefined => detectorAt(view.autofill.state, PRACTICE_POSITION);

/** A fill that is asked for while the last one is still closing waits for that. */
function isFilling(view: TutorialView): boolean {
  const detector = practiceDetector(view);
  const isDue = detector?.next?.kind === 'manual' && detector.next.slotAtMs <= view.autofill.nowMs();
  return isDue || (detector !== undefined && has(detector, IN_FILL));
}

function fillEnded(status: FillStatus): (view: TutorialView) => boolean {
  return (view) => !isFilling(view) && practiceDetector(view)?.last?.status === status;
}




const lacksLive = (name: string) => ({ hasItem }: TutorialView) => (hasItem(name) ? undefined : `there is no ${name}`);
const boxShows = (name: string) => ({ box }: TutorialView) => box?.name === name;
const noBox = ({ box }: TutorialView): boolean => !box;
const holdsEnergy = ([low, high]: Energies, kev: number): boolean => low <= kev && kev <= high;

const status: Lesson = {
  title: 'Read the status',
  steps: [
    {
      say: 'The bottom right corner sums up the array: OK and FILLING mean all is well. Type SHOW ALARMS and press Enter, to see what needs you.',
      hint: 'Type the two words SHOW ALARMS at the prompt, in either case, and press Enter.',
      done: showed('alarms'),
    },
    {
      say: `Any alarm would be listed there, with what to look at. Now look at one detector: type SHOW ${PRACTICE_POSITION}`,
      hint: `Type SHOW ${PRACTICE_POSITION} and press Enter. The number is the detector's position in the array.`,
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
  lacks(view) {
    const detector = practiceDetector(view);
    if (!detector?.config.present) return `there is no detector ${PRACTICE_POSITION}`;
    return has(detector, Status.AVOIDED) ? `detector ${PRACTICE_POSITION} is avoided` : undefined;
  },
  steps: [
    {
      say: `For practice, the pipe of detector ${PRACTICE_POSITION} is now blocked with ice. See what that does to a fill: type FILL ${PRACTICE_POSITION}`,
      hint: `Type FILL ${PRACTICE_POSITION} and press Enter. If the fill does not start, SHOW ${PRACTICE_POSITION} says why.`,
      done: isFilling,
      iced: true,
    },
    {
      say: `Watch ${PRACTICE_POSITION}, with the clock running fast. Its manifold purges, its valve opens, and it waits for liquid until its timeout.`,
      hint: 'There is nothing to type. This takes about ten seconds.',
      done: fillEnded('UNDERFULL'),
      undone: (view) => !isFilling(view),
      iced: true,
      fast: true,
    },
    {
      say: `No liquid came: ${PRACTICE_POSITION} is UNDER, the state is FILL_ERR and the terminal bleeps. Type ACK to stop the bleep. The alarm stays.`,
      hint: 'Type ACK and press Enter.',
      done: (view) => !view.autofill.board.bleeping,
      iced: true,
    },
    {
      say: `Find out what may be wrong: type SHOW ${PRACTICE_POSITION}`,
      hint: `Type SHOW ${PRACTICE_POSITION} and press Enter, and read what follows "Look at".`,
      done: showedDetector,
      iced: true,
    },
    {
      say: `"Look at" names ice first. On a real array you would go and thaw the pipe. Here, type SIM MEND ${PRACTICE_POSITION}`,
      hint: `Type SIM MEND ${PRACTICE_POSITION} and press Enter. CLEAR would only hide the alarm.`,
      done: (view) => !view.autofill.simulation?.plant?.faults.some(({ on, id }) => on === 'position' && id === PRACTICE_POSITION),
      iced: true,
    },
    {
      say: `The detector still needs its nitrogen, or it will warm up. A new fill also clears the alarm: type FILL ${PRACTICE_POSITION}`,
      hint: `Type FILL ${PRACTICE_POSITION} and press Enter.`,
      done: isFilling,
    },
    {
      say: 'Stay until a fill that you started has ended well. Watch the sensor rise as liquid reaches it.',
      hint: 'There is nothing to type. This takes about five seconds.',
      done: fillEnded('OK'),
      undone: (view) => !isFilling(view),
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
      hint: 'Type OPEN live/sum and press Enter. OPEN works on any tab if you type it in full.',
      done: boxShows('live/sum'),
    },
    {
      say: 'The 1332 keV line of cobalt-60 shows the resolution. Look at it closely: type EXPAND 1320-1345keV',
      hint: 'Type EXPAND 1320-1345keV, with no space in the range. RESET shows it all again.',
      done: ({ box }) => box !== undefined && box.channelsShown < 400 && holdsEnergy(box.shown, COBALT_KEV.upper),
undone: noBox,
    },
    {
      say: 'Here single keys run commands while nothing is typed. Press f, with no Enter, to fit what is in view.',
      hint: 'Press small f, or type FIT 1320-1345keV after a space.',
      done: (view) =>
        view.box?.fittedKev.some((kev) => Math.abs(kev - COBALT_KEV.upper) < 2) ?? false,
      undone: noBox,
    },
    {
      say: 'Below the plot are its energy, area and width (FWHM), which is near 2.3 keV in a good array. When you have read them, type CLOSE to put the box away.',
      hint: 'Type CLOSE and press Enter.',
      done: (view, run) => noBox(view) || ran('CLOSE')(view, run),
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
      done: (view) => view.box?.slice?.onto[0] === 0,
      undone: noBox,
    },
    {
      say: 'Put a gate on the other line of cobalt-60, at 1173 keV: type WINDOW ADD 1169-1177keV',
      hint: 'Type WINDOW ADD 1169-1177keV. It shows on the axis of the box marked >.',
      done: ({ box }) => box?.gates.some((each) => holdsEnergy(each, COBALT_KEV.lower)) ?? false,
undone: noBox,
    },
    {
      say: 'Press capital Y to see what came together with the gamma rays in your gate.',
      hint: 'Press Shift and y, or type SLICE onto=y',
      done: (view) => view.box?.slice?.gated.includes(0) ?? false,
      undone: noBox,
    },
    {
      say: 'One peak is left, at 1332 keV, since cobalt-60 gives the two together. Press ! to give its box the whole display.',
      hint: 'Press the exclamation mark, or type MAXIMISE',
      done: (view, run) => noBox(view) || ran('MAXIMISE')(view, run),
    },
  ],
};

const note: Lesson = {
  title: 'Hand over',
  steps: [
    {
      say: 'A shift ends with the logbook. Press F4, or type TAB LOG, to go there.',
      hint: 'Type TAB LOG and press Enter.',
      done: ({ tab }) => tab === 'LOG',
    },
    {
      say: `Fills and alarms are logged by themselves. Tell the next shift the rest: type NOTE Thawed the pipe of ${PRACTICE_POSITION} and filled it`,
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
