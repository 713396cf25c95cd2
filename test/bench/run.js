// `npm run bench [-- NAME...]` runs each NAME.bench.js in a process of its own, and exits with 1 if a target is missed.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus, loadavg } from 'node:os';
import { besideBench } from './harness.js';

const SUFFIX = '.bench.js';
const known = readdirSync(besideBench('.'))
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));
const asked = process.argv.slice(2);
const unknown = asked.find((name) => !known.includes(name));
if (unknown !== undefined) {
  console.error(`There is no benchmark called ${unknown}. There are: ${known.join(', ')}.`);
  process.exit(2);
}

console.log(`${cpus().length} x ${cpus()[0]?.model}, Node ${process.versions.node}`);
for (const name of asked.length > 0 ? asked : known) {
  console.log(`\n${name} (load average ${loadavg()[0].toFixed(1)})`);
  const { status } = spawnSync(process.execPath, [besideBench(name + SUFFIX)], { stdio: 'inherit' });
  if (status !== 0) process.exitCode = 1;
}
