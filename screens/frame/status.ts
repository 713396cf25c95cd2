import { isFault, type SystemState } from '../../src/autofill/alarms/alarm.js';
import { manifoldLetter } from '../../src/autofill/config/array.js';
import { avoidedCount, presentDetectors } from '../../src/autofill/cycle/state.js';
import { BUSY, has } from '../../src/autofill/cycle/status.js';
import { serviceText } from '../../src/autofill/service-text.js';
import type { WorkingInfo } from '../../src/engine/status/autofill-types.js';
import { counted } from '../../src/common/words.js';
import type { Engine } from '../../src/engine/engine.js';
import { exceptionCount } from '../log/exceptions.js';
import { fit, type Line, type Span, spread, styled, widthOf } from '../text/line.js';
import { type Style, styles } from '../text/style.js';

const STATE_STYLES: Readonly<Record<SystemState, Style>> = {
  DOWN: styles.fault,
  TESTING: styles.strong,
  'MAN FILL': styles.warning,
  FILL_ERR: styles.fault,
  BIAS_SHD: styles.fault,
  WARNING: styles.warning,
  S_ALONE: styles.warning,
  FILLING: styles.active,
  OK: styles.strong,
};

export function stateSpan({ autofill }: Engine): Span {
  return styled(autofill.systemState, STATE_STYLES[autofill.systemState]);
}

/** What the state does not cover. */
export function serviceSpan({ autofill: { state, simulation } }: Engine): Span {
  return serviceText(avoidedCount(state), simulation !== undefined);
}

/** Each manifold's letter, with `!` for a fault and `?` for a warning, since not every terminal blinks. */
function manifoldMarks({ autofill: { state, board } }: Engine): Line {
  return state.manifolds.flatMap(({ index }): Line => {
    const letter = manifoldLetter(index);
    const members = presentDetectors(state, index);
    const alarms = board.alarms.filter(
      ({ positions, subject }) =>
        subject === letter || members.some(({ config }) => positions.includes(config.position)),
    );
    if (alarms.some(isFault)) return [styled(`${letter}!`, styles.fault)];
    if (alarms.length > 0) return [styled(`${letter}?`, styles.warning)];
    return [styled(letter, members.some((member) => has(member, BUSY)) ? styles.selected : styles.plain), ' '];
  });
}

function alarmCount({ autofill: { board } }: Engine): string {
  const faults = board.alarms.filter(isFault).length;
  const warnings = board.alarms.length - faults;
  return [faults && counted(faults, 'alarm'), warnings && counted(warnings, 'warning')].filter(Boolean).join(', ');
}

/** The STATUS region, which is the same on every tab. */
export function statusLine(engine: Engine | undefined, working: WorkingInfo | null, width: number): Line {
  if (!engine) return [' No site is open, so nothing is being filled from here.'];
  const place = working ? `working ${working.manifold}/${working.position}` : '';
  const right = [serviceSpan(engine), '  ', stateSpan(engine)];
  const marks: Line = [' ', ...manifoldMarks(engine)];
  const counts: Line = [alarmCount(engine), ...exceptionCount(engine)];
  // On a narrow screen the working place gives way, and the state never does.
  const choices: Line[] = [
    [...marks, '   ', place.padEnd(16), ...counts],
    [...marks, ' ', place, ' ', ...counts],
    [...marks, ' ', ...counts],
  ];
  const room = width - widthOf(right) - 2;
  const left = choices.find((choice) => widthOf(choice) <= room) ?? fit([...marks, ' ', ...counts], Math.max(0, room));
  return spread(left, right, width - 1);
}
