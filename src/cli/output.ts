import type { StandardOutput } from '../access/port-host.js';
import { causeOf, errorCode } from '../common/errors.js';
import { printable } from '../common/words.js';
import { inPieces, inTurns } from '../spectra/turns.js';
import { noticesOf, type Report } from '../syntax/outcome.js';

const LINES_IN_A_TURN = 1000;
const WIDEST = 8192;
const WIDER = [132, 256, 1024, WIDEST];
export const PLAIN_WIDTH = 80;

export function errorLine(text: string): string {
  return `egam: ${printable(text)}`;
}

/** Controls that JSON allows raw are escaped too, as the line may be read on a terminal. */
export function jsonLine(value: object): string {
  return JSON.stringify(value).replace(
    /[\u007f-\u009f\u2028\u2029]/g,
    (raw) => `\\u${raw.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** With `uncut`, a report that would lose something at the usual width is drawn as much wider as it needs. */
export async function reportLines(report: Report, json: boolean, width: number | 'uncut'): Promise<string[]> {
  if (json) return [jsonLine({ ok: true, result: report.result })];
  // A script's lines are as long as it made them, and its blank lines and tabs are meant.
  if (report.view === 'text')
    return report.result.text
      .replace(/\r?\n$/, '')
      .split(/\r?\n/)
      .map((line) => line.split('\t').map(printable).join('\t'));
  // An entry stays on one line, where grep can find it.
  if (width === 'uncut' && ['log', 'journal'].includes(report.view)) return (await drawnAt(report, WIDEST)).texts;
  let best = await drawnAt(report, width === 'uncut' ? PLAIN_WIDTH : width);
  for (const wider of width === 'uncut' ? WIDER : []) {
    if (best.cutLines === 0) break;
    const drawn = await drawnAt(report, wider);
    if (drawn.cutLines < best.cutLines) best = drawn;
  }
  return best.texts;
}

async function drawnAt(report: Report, width: number): Promise<{ texts: string[]; cutLines: number }> {
  const { asText, drawLongReport, PLAIN_VIEWPORT, textOfLine } = await import('../../screens/views.js');
  const { isClipped } = await import('../../screens/text/line.js');
  const lines = drawLongReport(report, { ...PLAIN_VIEWPORT, width });
  if (lines.length <= LINES_IN_A_TURN) {
    const all = lines.slice();
    return { texts: asText(all), cutLines: all.filter(isClipped).length };
  }
  const drawn = { texts: [] as string[], cutLines: 0 };
  // An engine has screens to serve meanwhile. The first pass only lets a table find the widths of its columns.
  await inTurns(inPieces(lines.length, (from, to) => void lines.slice(from, to), LINES_IN_A_TURN));
  const layOut = (from: number, to: number): void => {
    const some = lines.slice(from, to);
    drawn.texts.push(...some.map(textOfLine));
    drawn.cutLines += some.filter(isClipped).length;
  };
  await inTurns(inPieces(lines.length, layOut, LINES_IN_A_TURN));
  return drawn;
}

const output = new AbortController();

/** Aborted once standard output takes no more, as its reader has gone or its disk is full. */
export const outputEnded = output.signal;

/** A reader that has gone is no failure of ours. Output that is lost in any other way is. */
export function watchOutput(failureStatus: number): void {
  process.stderr.on('error', () => undefined);
  process.stdout.on('error', (error) => {
    if (outputEnded.aborted) return;
    output.abort();
    if (['EPIPE', 'EIO', 'ECONNRESET'].includes(errorCode(error) ?? '')) return;
    printError(`Cannot write the output: ${causeOf(error)}`);
    if (!process.exitCode) process.exitCode = failureStatus;
  });
}

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

/** Waits for what has been printed to be taken, and says whether anyone still reads it. */
export function flushed(): Promise<boolean> {
  return new Promise((resolve) => process.stdout.write('', (error) => resolve(!error && !outputEnded.aborted)));
}

export const standardOutput: StandardOutput = {
  get isTerminal() {
    return process.stdout.isTTY;
  },
  write: (bytes) => new Promise((resolve) => process.stdout.write(bytes, () => resolve())),
};

export function printError(text: string): void {
  process.stderr.write(`${errorLine(text)}\n`);
}

export function printJson(value: object): void {
  print(jsonLine(value));
}

export async function printReport(report: Report, json = false): Promise<void> {
  const lines = await reportLines(report, json, Math.max(PLAIN_WIDTH, process.stdout.columns || 0));
  if (lines.length > 0) print(lines.join('\n'));
  if (!json) for (const notice of noticesOf(report)) printError(notice);
}
