import type { Source } from './alignment-moves.js';
import { align } from './alignment.js';
import type { Channel } from './array.js';
import { FieldReader, type Placed } from './fields.js';
import { DETECTORS, DEWARS, EXHAUST_VALVES, HEADING, MANIFOLDS } from './records.js';
import type { DetectorRecord, DewarRecord, HeadingRecord, ManifoldRecord, Section } from './records.js';
import type { Finding } from './source-error.js';

export interface List<T> {
  /** The records that could be read, by their place in the list. */
  records: Map<number, T>;
  /** The larger of the count and the length of the list, or null if the file ends before the list. */
  intendedCount: number | null;
}

export interface ParsedSource {
  heading: HeadingRecord | undefined;
  dewars: List<DewarRecord>;
  detectors: List<DetectorRecord>;
  manifolds: List<ManifoldRecord>;
  exhaustValves: List<Placed<Channel>>;
  findings: Finding[];
}

/** As much of the source as can be read, and what is wrong within single records. */
export function parseSource(source: Source): ParsedSource {
  const { sections, findings } = align(source, [HEADING, DEWARS, DETECTORS, MANIFOLDS, EXHAUST_VALVES]);

  function list<T>(section: Section<T>): List<T> {
    const found = sections.get(section);
    const records = new Map<number, T>();
    found?.starts.forEach((start, number) => {
      if (start === null) return;
      records.set(number, section.read(new FieldReader(source.words, start, source.endOfFile), source.validMv));
    });
    return { records, intendedCount: found?.intendedCount ?? null };
  }

  return {
    heading: list(HEADING).records.get(0),
    dewars: list(DEWARS),
    detectors: list(DETECTORS),
    manifolds: list(MANIFOLDS),
    exhaustValves: list(EXHAUST_VALVES),
    findings,
  };
}
