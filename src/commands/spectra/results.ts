/** One spectrum of a file. Times are in seconds, and what the file does not say is null. */
export interface SpectrumSummary {
  title: string | null;
  dims: number[];
  first_channel: number;
  total: number;
  live_time: number | null;
  real_time: number | null;
  measured: string | null;
  calibration: readonly number[] | null;
}

export interface SpectraResults {
  info: { file: string; format: string; spectra: SpectrumSummary[] };
}
