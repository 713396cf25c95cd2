// The batch script, which is the same for every sort. Its arguments are Node, the task's module, the folder and the digest.
// It opens the log itself, since Slurm gives % and backslash a meaning in the name of an output file.

/** A node that cannot see the folder can report only by its exit status. */
export const EXIT = { noFolder: 81, noNode: 82, noEgam: 83 } as const;

/** Begins the line of a log that says why the task failed. */
export const FAULT_MARK = 'egam: ';

export const BATCH_SCRIPT = `#!/bin/sh
[ -r "$3/job" ] && [ -w "$3" ] || exit ${EXIT.noFolder}
umask 077
exec >"$3/$SLURM_ARRAY_TASK_ID.log" 2>&1
[ -x "$1" ] || exit ${EXIT.noNode}
[ -r "$2" ] || exit ${EXIT.noEgam}
exec "$1" "$2" "$3" "$4" "$SLURM_ARRAY_TASK_ID"
`;
