// Full disks and second disks, which are small file systems in a mount namespace of the test's own.
import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { EGAM, launch } from '../support/egam.js';
import { scratch } from '../support/scratch.js';

const canMount = spawnSync('unshare', ['-rm', 'mount', '-t', 'tmpfs', 'test', '/mnt']).status === 0;

/** Runs shell lines beside the directory `disk`, which has so many MiB, and gives all that they print. */
async function withDisk(mib: number, lines: string) {
  const script = `egam() { "${process.execPath}" "${EGAM}" "$@"; }
    mkdir disk && mount -t tmpfs -o size=${mib}m test disk || exit
    exec 2>&1
    ${lines}`;
  const run = launch('unshare', ['-rm', 'bash', '-c', script], { cwd: scratch() });
  await run.ended;
  return run.stdout;
}

describe.skipIf(!canMount)('a full disk', () => {
  it('is named, pushes no step out of UNDO, and can be freed', async () => {
    const output = await withDisk(
      1,
      `cd disk; egam exec 'CREATE NOTE a' 'CREATE SPECTRUM s 8192'; cat /dev/zero >R1_0 2>/dev/null
      egam exec 'COPY s t'; egam exec 'MKDIR d'; egam exec 'UNDO LIST'
      egam exec --yes 'DELETE R1_0' 'COPY s t'; ls`,
    );
    expect(output).toMatch(/Cannot write t.spec1: the disk is full\n.*make d: the disk is full\n/);
    expect(output).toMatch(
      /Created s.spec1\n.*Created a.note\n.*Deleted R1_0 for good\n.*Copied.*\na.note\ns.spec1\nt.spec1\n$/,
    );
  });

  it('gets back the room of a deleted run from UNDO PURGE', async () => {
    const output = await withDisk(
      4,
      `cd disk; head -c 3M /dev/zero >R1_0; egam exec --yes 'DELETE R1_0' 'UNDO PURGE'; du -sk .`,
    );
    expect(output).toMatch(/frees 3.0 MiB\n0\t.\n$/);
  });

  it('ends a recording while the store still has room', async () => {
    const output = await withDisk(
      16,
      `egam init disk/s >/dev/null; printf '\\n[spy]\\nsource="generator"\\nring_root="%s/ring"\\n' $PWD >>disk/s/site.toml
      cd disk/s; egam serve >../../log & trap 'egam halt --yes; wait' EXIT
      for i in $(seq 300); do grep -qs ready ../../log && break; sleep .1; done
      head -c $(( $(df -B1 --output=avail . | tail -1) - 3000000 )) /dev/zero >ballast; egam exec 'TAPE R1'
      for i in $(seq 100); do egam exec --json SPY | grep -o 'The recording has stopped[^"]*' && break; sleep .3; done
      egam exec 'NOTE still stored' 'LOG kind=note'; egam exec --json SHOW | grep -c S_ALONE`,
    );
    expect(output).toMatch(/The recording has stopped.*kept for the record of the fills[^]*still stored[^]*\n0\n/);
  });
});

describe.skipIf(!canMount)('a second disk', () => {
  it('keeps its own deleted files, and gives them back', async () => {
    const output = await withDisk(
      8,
      `head -c 3M /dev/urandom >disk/R1_0; sum=$(cksum disk/R1_0); egam exec --yes 'DELETE disk/R1_0'
      find . -size +1M; egam exec UNDO; test "$sum" = "$(cksum disk/R1_0)" && ls -A disk`,
    );
    expect(output).toMatch(/^Deleted.*\n\.\/disk\/\.egam-undo\/\S+\nUndone.*\nR1_0\n$/);
  });

  it('takes a run whole or not at all, and UNDO moves it back', async () => {
    const output = await withDisk(
      4,
      `head -c 3M /dev/urandom >R1_0; cp R1_0 R2_0; sum=$(cksum R1_0); egam exec 'RENAME R*_0 disk/'; ls -A disk; ls R*
      egam exec 'RENAME R1_0 disk/'; ls disk; egam exec UNDO; test "$sum" = "$(cksum R1_0)" && ls -A disk && echo same`,
    );
    expect(output).toMatch(/^.*the disk is full\nR1_0\nR2_0\nRenamed.*\nR1_0\nUndone.*\nsame\n$/);
  });
});
