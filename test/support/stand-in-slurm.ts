// Stand-ins for Slurm's commands. sbatch runs the tasks before it returns, unless there is a file `wait`.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { scratch } from './scratch.js';

/** A command is recorded, and fails with the text of NAME.fails if there is such a file. */
const START = `#!/bin/sh
cd "$(dirname "$0")"; name=$(basename "$0")
echo "$*" >>"$name.calls"
if [ -e "$name.fails" ]; then cat "$name.fails" >&2; exit 1; fi
`;

/** The file `before` is run ahead of each task, and may set its arguments or its state. `after` follows it. */
const SBATCH = `
array=$(wc -l <sbatch.calls)
while [ "\${1#--}" != "$1" ]; do case $1 in --array=*) ranges=\${1#*=};; esac; shift; done
for range in $(echo "$ranges" | tr , ' '); do for task in $(seq "\${range%-*}" "\${range#*-}"); do (
  state= status=0
  [ -e wait ] && state=PENDING
  [ -e before ] && . ./before
  [ -n "$state" ] || { SLURM_ARRAY_TASK_ID=$task sh "$@"; status=$?; }
  [ -e after ] && . ./after
  [ $status = 0 ] || state=FAILED
  echo "$array|$task|\${state:-COMPLETED}|$status:0|n7|\${reason:-None}|" >>queue
) done; done
echo "$array"
`;

export function standInSlurm() {
  const scripts = { sbatch: SBATCH, squeue: 'cat queue', scancel: ': >queue', scontrol: 'echo "MaxArraySize = 100"' };
  const folder = scratch({ queue: '' });
  for (const [name, body] of Object.entries(scripts)) writeFileSync(join(folder, name), START + body, { mode: 0o755 });
  const jobs = scratch();
  vi.stubEnv('PATH', `${folder}:${process.env.PATH}`);
  vi.stubEnv('EGAM_SLURM_DIR', jobs);
  onTestFinished(() => void vi.unstubAllEnvs());
  const path = (name: string) => join(folder, name);
  return {
    jobs,
    set: (name: string, text = '') => writeFileSync(path(name), `${text}\n`),
    unset: (name: string) => rmSync(path(name)),
    calls: (command: string) =>
      existsSync(path(`${command}.calls`))
        ? readFileSync(path(`${command}.calls`), 'utf8')
            .trim()
            .split('\n')
        : [],
  };
}
