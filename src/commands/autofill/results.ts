// The data of the autofill displays. It is also what `--json` prints, so fields are only ever added.
import type { SystemState } from '../../autofill/alarms/alarm.js';
import type { FillKind, FillStatus } from '../../autofill/cycle/state.js';
import type { Flag } from '../../autofill/cycle/status.js';
import type { PostedAlarm } from '../../engine/alarm-board.js';

/** ISO 8601, in the site's zone. */
export type IsoTime = string;

export interface FillInfo {
  position: number;
  start: IsoTime;
  duration_s: number;
  status: FillStatus;
  kind: FillKind;
  scheduled: boolean;
  reason: string;
}

export interface UnitInfo {
  flags: Flag[];
  sensor_mv: number | null;
  reference_mv: number;
  opened: IsoTime | null;
  closed: IsoTime | null;
  /** The longest fill or purge allowed. */
  timeout_s: number;
  usual_s: number | null;
}

export interface DetectorInfo extends UnitInfo {
  position: number;
  info: string;
  manifold: string;
  next_fill: IsoTime | null;
  next_kind: FillKind | null;
  delay_min: number;
  presets: string[];
  last_fill: FillInfo | null;
  last_flags: Flag[];
  kelvin: number | null;
}

export interface ManifoldInfo extends UnitInfo {
  manifold: string;
  open_valves: number;
  overfull_detectors: number;
  detectors: DetectorInfo[];
}

export interface WorkingInfo {
  manifold: string;
  position: number;
}

export interface Overview {
  state: SystemState;
  name: string;
  time: IsoTime;
  simulated: boolean;
  manual: boolean;
  dewar_inhibit: boolean;
  manifolds: ManifoldInfo[];
  dewars: { name: string; sensor_mv: number | null; percent: number | null }[];
  alarms: PostedAlarm[];
  working: WorkingInfo | null;
}

export interface DetectorDetail extends DetectorInfo {
  time: IsoTime;
  manifold_mv: number | null;
  manifold_reference_mv: number;
  exhaust: { valve: number; open: boolean } | null;
  /** Newest first. */
  fills: FillInfo[];
  alarms: PostedAlarm[];
}

export interface ExhaustInfo {
  valve: number;
  open: boolean;
  manifolds: string[];
  positions: number[];
  /** What has it open. */
  venting: number[];
}

export interface AutofillResults {
  overview: Overview;
  manifold: ManifoldInfo & { time: IsoTime; alarms: PostedAlarm[]; working: WorkingInfo | null };
  detector: DetectorDetail;
  adc: Pick<Overview, 'manifolds' | 'dewars'>;
  exhaust: { exhausts: ExhaustInfo[] };
  alarms: { state: SystemState; alarms: PostedAlarm[] };
  fillTimes: { position: number; info: string; usual_s: number | null; fills: FillInfo[] };
  lastFills: { fills: FillInfo[] };
  simulation: { speed: number; faults: string[]; available: { fault: string; targets: string; effect: string }[] };
}
