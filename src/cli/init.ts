import { LAST_POSITION } from '../autofill/config/array.js';
import { parseToml } from '../common/toml.js';
import { machineZone } from '../common/zone.js';
import { createSite, writeSite } from '../engine/site/create.js';
import { WORK_FILES } from '../engine/site/paths.js';
import { checkSite } from '../engine/site/site.js';
import { type SmallSite, smallSiteText } from '../engine/site/small-site.js';
import { print } from './output.js';
import { UsageError } from './usage-error.js';

export interface InitOptions {
  detectors?: string;
  module?: string;
  profile?: string;
}

/** `192.0.2.10`, `wago:502`, `[::1]:502` or `/dev/ttyUSB0`. */
function moduleAt(typed: string): SmallSite['module'] {
  if (typed.startsWith('/')) return { device: typed };
  const [, host = typed, port = '502'] = /^\[(.+)\](?::(\d+))?$/.exec(typed) ?? /^([^:]+):(\d+)$/.exec(typed) ?? [];
  return { host, port: Number(port) };
}

function smallSite(directory: string, { detectors = '', module, profile }: InitOptions): string {
  const count = /^\d+$/.test(detectors) ? Number(detectors) : 0;
  if (count < 1 || count > LAST_POSITION)
    throw new UsageError(`Give --detectors as a number from 1 to ${LAST_POSITION}`);
  if (profile !== undefined && module === undefined)
    throw new UsageError('--profile needs --module, which says where the module is');
  const text = smallSiteText(
    { detectors: count, module: module === undefined ? undefined : moduleAt(module), profile },
    machineZone(),
  );
  const checked = checkSite(directory, parseToml(text, WORK_FILES.site));
  if ('misfits' in checked) throw new UsageError(checked.misfits[0]?.message ?? '');
  return text;
}

export function init(directory: string, options: InitOptions): void {
  const isSmall = (options.detectors ?? options.module ?? options.profile) !== undefined;
  const paths = isSmall
    ? writeSite(directory, [[WORK_FILES.site, smallSite(directory, options)]])
    : createSite(directory);
  for (const path of paths) print(`Wrote ${path}`);
  const start = `egam passwd --work ${directory} NAME --group 1, then egam --work ${directory}`;
  if (options.module === undefined) print(`The site is simulated until you give it cards. Next: ${start}`);
  else
    print(
      `Put your channels and a way to send alerts in that file. Next: ${start}, and give COMMISSION there in ADMIN mode`,
    );
}
