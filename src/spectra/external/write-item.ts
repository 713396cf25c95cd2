import type { Axis, Calibration, Column, Efficiency, Item, Spectrum } from '../items.js';
import { FieldWriter } from './field-writer.js';
import { arrayTypeOf, DEVIATED } from './layout.js';

/** The item as printable ASCII, in records of at most 80 bytes. */
export function toExternal(item: Item): string {
  const out = new FieldWriter(item.type);
  out.text('TITLE', item.title);
  out.count('COMMENTS', item.comments.length);
  for (const comment of item.comments) out.text('COMMENT', comment);
  writeContent(out, item);
  return out.finish();
}

function writeContent(out: FieldWriter, item: Item): void {
  switch (item.type) {
    case 'spectrum':
      writeSpectrum(out, item);
      break;
    case 'scaler':
      out.number('VALUE', item.value);
      break;
    case 'graph':
      [item.x, item.y].forEach((column) => writeColumn(out, column));
      break;
    case 'map':
      [item.x, item.y, item.z].forEach((column) => writeColumn(out, column));
      break;
    case 'note':
      out.text('TEXT', item.text);
      break;
    case 'window1d':
      out.numbers(
        'GATES',
        item.gates.flatMap(({ first, last, background }) => [first, last, Number(background)]),
      );
      break;
    case 'window2d':
      out.count('POLYGONS', item.polygons.length);
      item.polygons.forEach((polygon) => out.numbers('CORNERS', polygon.flat()));
      break;
  }
}

function writeSpectrum(out: FieldWriter, spectrum: Spectrum): void {
  const { axes, counts, errors, partitions } = spectrum;
  out.number('LIVE-TIME', spectrum.liveTimeS);
  out.number('REAL-TIME', spectrum.realTimeS);
  out.text('MEASURED', spectrum.measured);
  out.count('AXES', axes.length);
  for (const axis of axes) writeAxis(out, axis);
  out.count('PARTITIONS', partitions.length);
  for (const { name, ranges } of partitions) {
    out.text('NAME', name);
    out.numbers(
      'RANGES',
      ranges.flatMap(({ first, last }) => [first, last]),
    );
  }
  out.word('COUNT-TYPE', arrayTypeOf(counts));
  out.numbers('COUNTS', counts);
  const explicit = errors !== null && errors !== 'counting';
  out.word('ERROR-TYPE', explicit ? arrayTypeOf(errors) : (errors ?? 'none'));
  if (explicit) out.numbers('ERRORS', errors);
  // This comes last, where a program that wants only the counts has stopped reading.
  const details = spectrum.axes.map(({ efficiency }) => ({
    range: efficiency?.form === 'radware' ? efficiency.range : undefined,
    points: efficiency?.points,
    standard: efficiency?.standard,
  }));
  if (details.some((each) => Object.values(each).some(Boolean))) out.text('CURVE-DETAILS', JSON.stringify(details));
  const gating = spectrum.axes.map(({ widths, continuum }) => ({ widths, continuum }));
  if (gating.some((each) => each.widths ?? each.continuum)) out.text('AXIS-DETAILS', JSON.stringify(gating));
}

function writeAxis(out: FieldWriter, { first, length, calibration, efficiency }: Axis): void {
  out.numbers('CHANNELS', [first, first + length - 1]);
  out.word(
    'CALIBRATION',
    calibration?.deviations ? DEVIATED[calibration.joined ?? 'natural'] : (calibration?.form ?? 'none'),
  );
  if (calibration) writeCalibration(out, calibration);
  out.word('EFFICIENCY', efficiency?.form ?? 'none');
  if (efficiency) writeEfficiency(out, efficiency);
}

function writeCalibration(out: FieldWriter, { unit, coefficients, covariance, deviations }: Calibration): void {
  out.text('UNIT', unit);
  out.numbers('COEFFICIENTS', coefficients);
  out.numbers('COVARIANCE', covariance?.flat() ?? null);
  if (deviations) out.numbers('DEVIATIONS', deviations.flat());
}

function writeEfficiency(out: FieldWriter, efficiency: Efficiency): void {
  out.word('AGAINST', efficiency.against);
  out.number('SCALE-ERROR', efficiency.scaleError);
  if (efficiency.form === 'spline') {
    out.numbers('KNOTS', efficiency.knots);
    out.numbers('VALUES', efficiency.values);
  } else {
    out.number('SCALE', efficiency.scale);
    out.numbers('PARAMETERS', efficiency.parameters);
  }
  out.numbers('COVARIANCE', efficiency.covariance?.flat() ?? null);
}

function writeColumn(out: FieldWriter, { label, values, errors }: Column): void {
  out.text('LABEL', label);
  out.numbers('VALUES', values);
  out.numbers('MINUS', errors?.minus ?? null);
  if (errors) out.numbers('PLUS', errors.plus);
}
