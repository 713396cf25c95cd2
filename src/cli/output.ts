import type { Report } from '../commands/outcome.js';
import { printable } from '../common/words.js';

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

export function printError(text: string): void {
  process.stderr.write(`egam: ${printable(text)}\n`);
}

/** One line of JSON. Controls that JSON allows raw are escaped too, as the line may be read on a terminal. */
export function printJson(value: object): void {
  print(
    JSON.stringify(value).replace(
      /[\u007f-\u009f\u2028\u2029]/g,
      (raw) => `\\u${raw.charCodeAt(0).toString(16).padStart(4, '0')}`,
    ),
  );
}

export async function printReport(report: Report, json = false): Promise<void> {
  if (json) {
    printJson({ ok: true, result: report.result });
    return;
  }
  const { asText, drawReport, PLAIN_VIEWPORT } = await import('../../screens/views.js');
  for (const line of asText(
    drawReport(report, { ...PLAIN_VIEWPORT, width: Math.max(80, process.stdout.columns || 0) }),
  ))
    print(line);
}
