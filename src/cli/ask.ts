import { createInterface } from 'node:readline/promises';

/** Whether `--yes` was given or, at a terminal, the person says so. A script is never kept waiting. */
export async function confirmed(question: string, yes = false): Promise<boolean> {
  if (yes || !process.stdin.isTTY) return yes;
  const lines = createInterface({ input: process.stdin, output: process.stderr });
  try {
    return /^y(es)?$/i.test((await lines.question(`${question} (y/n) `)).trim());
  } finally {
    lines.close();
  }
}
