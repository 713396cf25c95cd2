import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';

/** One line from standard input, which is empty if that ends or is interrupted first. */
async function askLine(prompt: string, echo: boolean): Promise<string> {
  const { stdin, stderr } = process;
  const output = echo ? stderr : new Writable({ write: (_, __, done) => done() });
  const lines = createInterface({ input: stdin, output, prompt, terminal: stdin.isTTY });
  if (echo) lines.prompt();
  else if (stdin.isTTY) stderr.write(prompt);
  const line = await new Promise<string>((resolve) => lines.once('line', resolve).once('close', () => resolve('')));
  lines.close();
  if (!echo && stdin.isTTY) stderr.write('\n');
  return line;
}

/** Whether `--yes` was given or, at a terminal, the person says so. A script is never kept waiting. */
export async function confirmed(question: string, yes = false): Promise<boolean> {
  if (yes || !process.stdin.isTTY) return yes;
  return /^y(es)?$/i.test((await askLine(`${question} (y/n) `, true)).trim());
}

/** Unseen at a terminal. From a script, it is the first line of standard input. */
export function askSecret(prompt: string): Promise<string> {
  return askLine(prompt, false);
}
