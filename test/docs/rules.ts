// Every example that the test does not run as it stands is named here. It is still parsed.

/** Blocks of these kinds are output, screens or program text. Other tests run the JavaScript and the Python. */
export const NOT_EXAMPLES = ['text', 'js', 'ts', 'python', 'json'];

/** A line of shell may start with one of these, and is not run. The commands that ssh sends, and npm's scripts, are checked. */
export const OTHER_PROGRAMS = [
  ...['npm', 'node', 'ssh', 'scp', 'systemctl', 'journalctl', 'logger', 'kill', '$EDITOR'],
  ...['gfortran', './egshow', 'gs', 'cat', 'for', 'done'],
];

/** The other commands of egam need a terminal, a port, a password or a running site, or take minutes. */
export const RUNNABLE = ['exec', 'run', 'view', 'init', 'generate', 'samples', 'manual', 'help'];

/** Nor is a line run if it needs the shell itself, as for a pipe, or if it has one of these. */
export const ONLY_PARSED = [
  { has: /--work\b/, why: "it acts on the reader's own site" },
  { has: /[ ='"][/~]\w*\//, why: "it names a place on the reader's machine" },
  { has: / (DIR|FILE|NAME)\b/, why: 'the reader fills in a name' },
  { has: /\bon=slurm\b/, why: 'it needs a cluster' },
  { has: /^COMMISSION [A-Z]/, why: 'it needs a plant, and a person who watches it' },
  { has: /^ACK \d/, why: 'the demo starts with no alarm' },
  { has: /^egam run --demo calibrate$/, why: 'it is slow, and test/scripting/run.test.ts runs it' },
];

/** Longer runs are cut to this, which keeps the test short. */
export const MAX_GENERATED_EVENTS = 120_000;
