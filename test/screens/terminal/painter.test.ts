import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Glass } from '../../../screens/keys/glass.js';
import { Painter } from '../../../screens/terminal/painter.js';
import { Surface } from '../../../screens/terminal/surface.js';
import { BLINK, BOLD, coloured, INVERSE, PLAIN, styles, UNDERLINE } from '../../../screens/text/style.js';
import { abilitiesOf } from '../../../src/access/abilities.js';

const SIZE = { columns: 24, rows: 8 };

function seen(glass) {
  return Array.from({ length: SIZE.rows }, (_, y) => {
    const cells = Array.from({ length: SIZE.columns }, (_, x) => glass.emulator.buffer.active.getLine(y).getCell(x));
    const styleOf = (cell) => {
      const colours = coloured(
        cell.isFgDefault() ? 0x1ff : cell.getFgColor(),
        cell.isBgDefault() ? 0x1ff : cell.getBgColor(),
      );
      const invisible = cell.getChars().trim() === '' && !cell.isUnderline() && !cell.isInverse() && cell.isBgDefault();
      const flags =
        (cell.isBold() && BOLD) |
        (cell.isUnderline() && UNDERLINE) |
        (cell.isBlink() && BLINK) |
        (cell.isInverse() && INVERSE);
      return invisible ? PLAIN : colours | flags;
    };
    return { text: cells.map((cell) => cell.getChars() || ' ').join(''), styles: cells.map(styleOf) };
  });
}

const span = fc.record({
  text: fc.oneof(
    fc.string({ unit: fc.constantFrom(...'ab  ─⣿'), maxLength: 14 }),
    fc.string({ unit: 'binary', maxLength: 4 }),
  ),
  style: fc.constantFrom(PLAIN, PLAIN, ...Object.values(styles), coloured(200, 17)),
});
const edit = fc.record({
  rows: fc.array(fc.tuple(fc.nat(SIZE.rows - 1), fc.array(span, { maxLength: 4 })), { maxLength: 6 }),
  scroll: fc.integer({ min: -3, max: 3 }),
  cursor: fc.record({ x: fc.constantFrom(0, 5, 5, 23), y: fc.constantFrom(0, 6, 6, 7) }),
  budget: fc.constantFrom(Infinity, 5, 40),
  overtaken: fc.boolean(),
});

it.each([true, false])(
  'always ends on the intended screen, with a driver that adds returns being %s',
  async (addsReturns) => {
    await fc.assert(
      fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 8 }), async (edits) => {
        const surface = new Surface(abilitiesOf({ TERM: 'xterm-256color', LANG: 'C.UTF-8' }), SIZE);
        const [painter, glass] = [new Painter(), new Glass(SIZE)];
        let lines = Array.from({ length: SIZE.rows }, () => []);
        for (const { rows, scroll, cursor, budget, overtaken } of edits) {
          lines = lines.map((line, y) => (y === 0 || y === 7 ? line : (lines.slice(1, 7)[y - 1 + scroll] ?? [])));
          for (const [y, line] of rows) lines[y] = line;
          const frame = surface.render({ panes: [{ top: 0, height: SIZE.rows, lines }], cursor }, SIZE);
          let output = painter.paint(frame, budget);
          for (let more; !overtaken && (more = painter.paint(frame, budget));) output += more;
          await glass.write(addsReturns ? output.replaceAll('\n', '\r\n') : output);
          if (overtaken) continue;
          expect(seen(glass)).toEqual(frame.rows);
          expect(glass.emulator.buffer.active).toMatchObject({ cursorX: cursor.x, cursorY: cursor.y });
        }
        surface.dispose();
      }),
      { seed: 2, numRuns: 300 },
    );
  },
);

it('shows controls and tags as text, or not at all', () => {
  const surface = new Surface(abilitiesOf({ TERM: 'vt100' }), SIZE);
  const frame = surface.render(
    { panes: [{ top: 0, height: 1, lines: [['{bold}\x1b[2J\x9b\x07é']] }], cursor: { x: 0, y: 0 } },
    SIZE,
  );
  expect(frame.rows[0].text.trimEnd()).toBe('{bold} [2J  e');
  surface.dispose();
});

it("leaves the process's signals and errors to the engine", () => {
  const counts = () => ['SIGTERM', 'SIGINT', 'uncaughtException'].map((event) => process.listenerCount(event));
  const before = counts();
  for (let round = 0; round < 2; round++) {
    const surface = new Surface(abilitiesOf({ TERM: 'xterm' }), SIZE);
    expect(counts()).toEqual(before);
    surface.dispose();
  }
});
