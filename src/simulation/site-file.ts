// The site file of a simulated run, and the ways in which people and disks spoil one.
import { rmSync, writeFileSync } from 'node:fs';
import { stringify } from 'smol-toml';
import type { FillSettings } from '../autofill/config/settings.js';
import { workFile } from '../engine/site/paths.js';
import type { RandomChoices } from './random-choices.js';

const snakeCase = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

function inSnakeCase(settings: object): object {
  const given = Object.entries(settings).filter(([, value]) => value !== null);
  return Object.fromEntries(given.map(([name, value]) => [snakeCase(name), value]));
}

export class SiteFile {
  readonly text: string;
  spoilt = false;
  private readonly path: string;

  constructor(directory: string, { pt100s, ...settings }: FillSettings) {
    const autofill = { source: 'unused.src', ...inSnakeCase(settings), pt100: pt100s.map(inSnakeCase) };
    // With [io] first, most of the ways to cut the file short leave a valid one.
    this.text = `${stringify({ io: { driver: 'simulator' }, autofill }).trimEnd()}\n`;
    this.path = workFile(directory, 'site');
    this.mend();
  }

  mend(): void {
    writeFileSync(this.path, this.text);
    this.spoilt = false;
  }

  spoil(random: RandomChoices): void {
    const lines = this.text.split('\n');
    const chosen = random.pick(lines.flatMap((line, index) => (line === '' ? [] : [index])));
    const text = random.pick([
      null,
      this.text.slice(0, random.whole(0, this.text.length - 2)),
      lines.slice(0, chosen).join('\n'),
      lines.map((line, index) => (index === chosen ? line.replace(/[a-z]/, 'q') : line)).join('\n'),
      lines.map((line, index) => (index === chosen ? `${line} oops` : line)).join('\n'),
      `${this.text}[metrics]\nprot = 9464\n`,
    ]);
    if (text === null) rmSync(this.path, { force: true });
    else writeFileSync(this.path, text);
    this.spoilt = true;
  }
}
