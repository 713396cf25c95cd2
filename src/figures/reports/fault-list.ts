// Every fill that did not end well, oldest first.
import type { FillRecord } from '../../autofill/cycle/state.js';
import { groupBy } from '../../common/collections.js';
import { MINUTE_MS, secondsText } from '../../common/units.js';
import { line, type Mark } from '../drawing.js';
import { calendar, type FillHistory, fillsIn, isGood } from './fill-history.js';
import { positionsText } from './findings.js';
import { BODY, FAINT_RULE, FAULTS, faultSign, LEADING, RULE, words, wrapped } from './page.js';

/** In points from the margin. */
const COLUMNS = [
  { name: 'Start', left: 0, width: 78 },
  { name: 'Positions', left: 82, width: 66 },
  { name: 'Result', left: 164, width: 56 },
  { name: 'Open (s)', left: 224, width: 36 },
  { name: 'Kind', left: 264, width: 42 },
  { name: 'Reason', left: 310, width: BODY.right - BODY.left - 310 },
];
const SIGN_LEFT = 157;
const MAX_LINES = 8;
const PADDING = 3;

function heading(): Mark[] {
  return [
    words('Faults', BODY.left, BODY.top - 8, { size: 10, face: 'bold' }),
    ...COLUMNS.map(({ name, left }) => words(name, BODY.left + left, BODY.top - 26, { face: 'bold' })),
    line(RULE, BODY.left, BODY.top - 30, BODY.right, BODY.top - 30),
  ];
}

/** One cause, such as a power cut, makes one row however many detectors it struck. */
function incidentsOf(history: FillHistory): FillRecord[][] {
  const faults = fillsIn(history).filter((fill) => !isGood(fill));
  const keyOf = ({ startAtMs, status, kind, durationS, reason }: FillRecord): string =>
    [Math.floor(startAtMs / MINUTE_MS), status, kind, secondsText(durationS), reason].join();
  return [
    ...groupBy(
      faults.sort((a, b) => a.startAtMs - b.startAtMs),
      keyOf,
    ).values(),
  ];
}

export function drawFaultList(history: FillHistory): Mark[][] {
  const pages: Mark[][] = [];
  let top = -Infinity;
  for (const incident of incidentsOf(history)) {
    const [first] = incident;
    if (!first || first.status === 'OK') continue;
    const { weekday, day, month, time } = calendar(history.zone, first.startAtMs);
    const texts = [
      `${weekday} ${day} ${month} ${time}`,
      positionsText(incident.map(({ position }) => position)),
      FAULTS[first.status].name,
      secondsText(first.durationS),
      first.kind,
      first.reason,
    ];
    const cells = COLUMNS.map((column, index) => {
      const lines = wrapped(texts[index] ?? '', column.width);
      return {
        ...column,
        lines:
          lines.length > MAX_LINES ? [...lines.slice(0, MAX_LINES - 1), lines.slice(MAX_LINES - 1).join(' ')] : lines,
      };
    });
    const height = LEADING * Math.max(...cells.map(({ lines }) => lines.length)) + PADDING;
    if (top - height < BODY.bottom) {
      pages.push(heading());
      top = BODY.top - 30;
    }
    const baseline = top - LEADING + 1;
    pages
      .at(-1)
      ?.push(
        ...cells.flatMap(({ left, width, lines }) =>
          lines.map((text, index) => words(text, BODY.left + left, baseline - index * LEADING, { room: width })),
        ),
        ...faultSign(first.status, BODY.left + SIGN_LEFT, baseline + 3),
        line(FAINT_RULE, BODY.left, top - height, BODY.right, top - height),
      );
    top -= height;
  }
  return pages;
}
