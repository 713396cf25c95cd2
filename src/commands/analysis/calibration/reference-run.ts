// The spectra of the run that MATCHGAINS matches others to, and their calibrations.
import { posix } from 'node:path';
import type { RawSpectrum } from '../../../analysis/alignment/match-gain.js';
import { UserError } from '../../../common/errors.js';
import { type DetectorTable, readDetectorTable, valueFor } from '../../../sort/detectors.js';
import { rawTermsOf } from '../../../sort/gain-rows.js';
import { runsIn } from '../../../sort/provenance.js';
import { childOf } from '../../../spectra/database/names.js';
import { axisOf } from '../../../spectra/edits.js';
import { databaseOf } from '../../../workspace/database/open.js';
import type { Context } from '../../core/context.js';
import type { NamedFile } from '../../core/file-values.js';
import { membersOf } from './calibrate-set.js';
import { type Member, type Numbered, numbered, rawChannelsIn } from './detector-numbers.js';

export function rawSpectrumOf({ spectrum }: Member): RawSpectrum {
  if (typeof spectrum === 'string') throw new UserError(spectrum);
  return { spectrum, compression: rawChannelsIn(spectrum) };
}

/** Empty if the spectrum does not say. */
export const recordedRuns = ({ spectrum }: Member): string[] =>
  typeof spectrum === 'string' ? [] : runsIn(spectrum.comments);

/** A spectrum that does not say is taken to be of the run that its directory is named after. */
export function runsOf(context: Context, member: Member): string[] {
  const recorded = recordedRuns(member);
  if (recorded.length > 0) return recorded;
  const database = databaseOf(context);
  const directoryOf = (path: string): string => posix.basename(posix.dirname(path));
  const typed = directoryOf(database.fullName(member.name));
  return [['.', '..'].includes(typed) ? directoryOf(database.resolve(member.name)) : typed];
}

export class ReferenceRun {
  private constructor(
    private readonly context: Context,
    private readonly members: ReadonlyMap<number, Numbered>,
    private readonly table: (DetectorTable & { name: string }) | undefined,
  ) {}

  /** A directory stands for its spectra that are named as the runs' are. */
  static async open(
    context: Context,
    reference: string,
    names: string,
    file: NamedFile | undefined,
  ): Promise<ReferenceRun> {
    const isDirectory = databaseOf(context).kindAt(reference) === 'directory';
    const members = numbered(
      await membersOf(context, isDirectory ? childOf(reference, posix.basename(names)) : reference),
    );
    const table = file && { ...readDetectorTable(file.path, file.name), name: file.name };
    return new ReferenceRun(context, new Map(members.map((member) => [member.detector, member])), table);
  }

  memberFor(detector: number): Numbered {
    const member = this.members.get(detector);
    if (!member) throw new UserError(`The reference has no spectrum of detector ${detector}`);
    if (typeof member.spectrum === 'string') throw new UserError(`The reference cannot be read. ${member.spectrum}`);
    return member;
  }

  isOwn({ name, detector }: Numbered): boolean {
    const [database, own] = [databaseOf(this.context), this.members.get(detector)];
    return own !== undefined && database.fullName(own.name) === database.fullName(name);
  }

  /** From the table if there is one, and otherwise from the spectrum. */
  termsFor(detector: number): number[] {
    const [member, { table }] = [this.memberFor(detector), this];
    if (table) {
      const terms = valueFor(table, 'terms', detector, runsOf(this.context, member));
      if (terms) return terms;
      throw new UserError(`${table.name} has no calibration of detector ${detector} for the reference`);
    }
    const { spectrum, compression } = rawSpectrumOf(member);
    const { calibration } = axisOf(spectrum, 0);
    if (calibration) return rawTermsOf(calibration, compression);
    throw new UserError(`The reference ${member.label} has no calibration: CALIBRATE it, or give table=`);
  }
}
