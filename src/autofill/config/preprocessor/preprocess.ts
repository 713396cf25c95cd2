import { realpathSync } from 'node:fs';
import { basename, dirname, relative, resolve } from 'node:path';
import { UserError } from '../../../common/errors.js';
import { readTextFile } from '../../../common/text-file.js';
import { excerpt, type Finding, type Place } from '../source-error.js';
import { Branches } from './branches.js';
import { holds } from './condition.js';
import { Expander } from './expander.js';
import { Budget, Fault, FatalFault } from './faults.js';
import { defineMacro } from './macro.js';
import { spelled, tokenLines, trimmed, visible, type Token } from './tokens.js';

export interface Preprocessed {
  tokens: Token[];
  findings: Finding[];
  /** The path of each file that was read. */
  files: Set<string>;
  /** False when text or definitions were lost, so that reading the tokens would only find false errors. */
  intact: boolean;
}

interface SourceFile {
  path: string;
  realPath: string;
  /** As messages show it: relative to the main file. */
  name: string;
  text: string;
}

const MAX_FILE_BYTES = 1024 * 1024;
const MAX_INCLUDE_DEPTH = 32;
const MAX_FINDINGS = 500;
/** Opening a file costs time even if it is empty. */
const INCLUDE_COST_CHARACTERS = 1000;
/** These change nothing in the text. Messages always give the true line, whatever `#line` claims. */
const IGNORED_DIRECTIVE = /^(|warning|line|\d+)$/;

/** Runs the C preprocessor over a file. It throws only if that file itself cannot be read. */
export function preprocess(path: string): Preprocessed {
  return new Preprocessor(dirname(path)).run(load(path, basename(path)));
}

function load(path: string, name: string): SourceFile {
  const text = readTextFile(path, MAX_FILE_BYTES);
  return { path, realPath: realpathSync(path), name, text };
}

function macroName(directive: string, operands: readonly Token[], place: Place): string {
  const [name] = visible(operands);
  if (name?.kind !== 'name') throw new Fault(place, `#${directive} needs the name of a macro`);
  return name.text;
}

/** Outside quotes and comments these cannot be seen in an editor, and mean that the file is not plain text. */
function refuseControls(line: readonly Token[]): void {
  const control = line.find(({ kind, text }) => kind === 'mark' && /^[\p{Cc}\p{Cf}]$/u.test(text));
  if (!control) return;
  const code = control.text.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0') ?? '';
  throw new FatalFault(control, `there is an invisible character here (U+${code}): save the file as plain text`);
}

class Preprocessor {
  private readonly result: Preprocessed = { tokens: [], findings: [], files: new Set(), intact: true };
  private readonly budget = new Budget();
  private readonly expander = new Expander(this.budget, (finding) => this.report(finding));
  private readonly openFiles: SourceFile[] = [];
  private readonly onceOnly = new Set<string>();
  /** Text waits here until the macros are about to change, because a call may run over several lines. */
  private unexpanded: Token[][] = [];

  constructor(private readonly directory: string) {}

  run(main: SourceFile): Preprocessed {
    try {
      this.read(main);
    } catch (error) {
      if (!(error instanceof FatalFault)) throw error;
      this.result.findings.push(error);
      this.result.intact = false;
    }
    return this.result;
  }

  private report(finding: Finding): void {
    if (this.result.findings.length >= MAX_FINDINGS)
      throw new FatalFault(finding.place, 'there are too many problems, so the rest was not read');
    this.result.findings.push(finding);
  }

  private reportLoss(finding: Finding): void {
    this.result.intact = false;
    this.report(finding);
  }

  private read(file: SourceFile): void {
    const branches = new Branches();
    this.openFiles.push(file);
    this.result.files.add(file.path);
    for (const line of tokenLines(file.text, file.name, (finding) => this.reportLoss(finding))) {
      const [first, ...rest] = trimmed(line);
      try {
        if (first?.text === '#') this.obey(trimmed(rest), first, file, branches);
        else if (branches.reading) this.unexpanded.push(line);
        if (branches.reading) refuseControls(line);
      } catch (error) {
        if (!(error instanceof Fault)) throw error;
        this.reportLoss(error);
      }
    }
    this.expandText();
    for (const finding of branches.unclosed()) this.reportLoss(finding);
    this.openFiles.pop();
  }

  private expandText(): void {
    for (const token of this.expander.expand(this.unexpanded.flat())) this.result.tokens.push(token);
    this.unexpanded = [];
  }

  private obey([word, ...operands]: Token[], place: Place, file: SourceFile, branches: Branches): void {
    const directive = word?.text ?? '';
    const isDefined = (name: string): boolean => this.expander.isDefined(name);
    const condition = (): boolean => holds(this.expander.expandCondition(operands), place, isDefined);

    if (directive === 'if') branches.begin(place, condition);
    else if (directive === 'ifdef') branches.begin(place, () => isDefined(macroName(directive, operands, place)));
    else if (directive === 'ifndef') branches.begin(place, () => !isDefined(macroName(directive, operands, place)));
    else if (directive === 'elif') branches.alternative(directive, place, condition);
    else if (directive === 'else') branches.alternative(directive, place, () => true);
    else if (directive === 'endif') branches.end(place);
    else if (branches.reading && !IGNORED_DIRECTIVE.test(directive)) this.carryOut(directive, operands, place, file);
  }

  private carryOut(directive: string, operands: Token[], place: Place, file: SourceFile): void {
    this.expandText();
    if (directive === 'define') {
      const macro = defineMacro(operands, place);
      this.expander.macros.set(macro.name, macro);
    } else if (directive === 'undef') {
      this.expander.macros.delete(macroName(directive, operands, place));
    } else if (directive === 'include') {
      this.include(operands, place, file);
    } else if (directive === 'pragma') {
      if (spelled(operands) === 'once') this.onceOnly.add(file.realPath);
    } else if (directive === 'error') {
      this.report({ place, message: `#error ${spelled(operands).slice(0, 200)}`.trim() });
    } else {
      throw new Fault(place, `${excerpt(`#${directive}`)} is not a directive (a comment starts with // or /*)`);
    }
  }

  private include(operands: Token[], place: Place, from: SourceFile): void {
    const [name] = visible(this.expander.expand(operands));
    if (name?.kind !== 'string') throw new Fault(place, '#include needs a file name in double quotes');
    const file = this.loadIncluded(resolve(dirname(from.path), name.text.slice(1, -1)), place);
    this.budget.spend(INCLUDE_COST_CHARACTERS + file.text.length, place);
    if (this.onceOnly.has(file.realPath)) return;
    // Headers with guards may include each other, so only a third visit proves a cycle.
    const visits = this.openFiles.filter(({ realPath }) => realPath === file.realPath);
    if (visits.length > 1) {
      const cycle = this.openFiles.slice(this.openFiles.findLastIndex(({ realPath }) => realPath === file.realPath));
      throw new FatalFault(place, `${file.name} includes itself: ${[...cycle, file].map((f) => f.name).join(' -> ')}`);
    }
    if (this.openFiles.length > MAX_INCLUDE_DEPTH) {
      throw new FatalFault(place, `includes nest more than ${MAX_INCLUDE_DEPTH} deep`);
    }
    this.read(file);
  }

  private loadIncluded(path: string, place: Place): SourceFile {
    const name = relative(this.directory, path);
    try {
      return load(path, name);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      throw new Fault(
        place,
        error.message.replace(`Cannot read ${path}`, () => `cannot include ${name}`),
      );
    }
  }
}
