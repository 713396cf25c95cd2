// Every subcommand, given what it cannot use. The table must name each, so a new one cannot be left out.
import { describe, expect, it, onTestFinished } from 'vitest';
import { commandLine } from '../../src/cli/usage.js';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { block, event } from '../spy/blocks.js';
import { newUser } from './user.js';

const NO_SITE = /There is no site in .*(absent|a\.txt|folder)/;
const [ABSENT, FOLDER, DENIED] = [
  /absent.*no such|no .*absent/i,
  /folder.*(directory|not a regular file)/,
  /locked.*permission denied/,
];
const needsSite = { '--work absent': NO_SITE, '--work a.txt': NO_SITE };
const needsEngine = { ...needsSite, '--work idle': /No engine is running in .*idle/ };
const readsFile = (flags = '') => ({ [`${flags} absent`]: ABSENT, [`${flags} folder`]: FOLDER });
const inSite = (cases) =>
  Object.fromEntries(Object.entries(cases).map(([args, cause]) => [`--work idle ${args}`, cause]));

/**
 * `wrong` arguments end with status 2, and those that it `fails` on with 1. With those of `prints` it succeeds and has
 * something to say, and an `endless` one goes on until it is stopped. `live` is a site that is running, `idle` one
 * that is not, and `locked` one that cannot be written.
 */
const TABLE = {
  '': {
    wrong: ['frobnicate', '--baud 7', '--ascii --unicode'],
    fails: { ...needsSite, '--work locked': /Cannot write in .*locked/ },
    endless: '--work live',
  },
  demo: { wrong: ['extra', '--mono --colour'], fails: {}, endless: '' },
  view: { wrong: [], fails: { ...readsFile(), '': /no earlier view/ }, prints: 'a.txt' },
  exec: {
    wrong: [''],
    fails: {
      FROBNICATE: /not a command/,
      '"INFO absent"': ABSENT,
      '"SORT folder"': FOLDER,
      '"CONVERT a.txt locked/a.spe"': DENIED,
      '"PLOT a.txt out=locked/a.pdf"': DENIED,
      '--work idle SHOW': /No engine is running in .*idle/,
      '--work idle "RUN show.js"': /No engine is running in .*idle/,
    },
    prints: '"INFO a.txt"',
    endless: '"RUN endless.js"',
  },
  run: {
    wrong: ['', '--demo --work idle show.js'],
    fails: {
      ...readsFile(),
      '--work idle show.js': /No engine is running in .*idle/,
      '--work absent show.js': NO_SITE,
    },
    prints: '--work live show.js',
    endless: '--work live endless.js',
  },
  manual: { wrong: ['--man FILL'], fails: { absent: /no page "absent"/ }, prints: '' },
  keys: { wrong: [''], fails: readsFile(), prints: 'a.keys' },
  init: {
    wrong: ['', 'a b'],
    fails: { idle: /already exists/, 'a.txt': /a\.txt/, 'locked/new': DENIED },
    prints: '$(mktemp -d -p .)',
  },
  check: { wrong: ['extra'], fails: needsSite, prints: '--work idle' },
  // Its output is tested below, as it must outlive its reader.
  serve: {
    wrong: ['extra'],
    fails: { ...needsSite, '--work locked': /Cannot write in .*locked/, '--work live': /already run by/ },
  },
  passwd: {
    wrong: ['--work idle --remove', '--work idle ann --group 9', '--work idle a:b', '--work idle ann --import a.txt'],
    fails: {
      ...needsSite,
      ...inSite({ ...readsFile('--import'), ...readsFile('ann --key') }),
      '--work locked ann <a.txt': DENIED,
    },
    prints: '--work idle',
  },
  dgen: {
    wrong: ['a b', 'idle/egam2.src --restore'],
    fails: { ...needsSite, absent: ABSENT, folder: NO_SITE, '--work locked --yes': /Cannot write in .*locked/ },
    prints: 'idle/egam2.src',
  },
  backup: {
    wrong: ['--work idle'],
    fails: { '--work absent b.tar': NO_SITE, '--work idle a.txt': /a\.txt exists/, '--work idle locked/b.tar': DENIED },
    prints: '--work idle --replace b.tar',
  },
  restore: {
    wrong: ['a.txt'],
    fails: { 'absent new': ABSENT, 'folder new': FOLDER, 'a.txt new': /not a backup/, 'a.txt idle': /not empty/ },
  },
  afview: { wrong: ['--work live colour'], fails: needsEngine, prints: '--work live' },
  afmon: { wrong: ['extra'], fails: needsSite, endless: '--work live' },
  lcheck: { wrong: ['--days 0'], fails: needsEngine, prints: '--work live' },
  afdate: { wrong: ['extra'], fails: needsEngine, prints: '--work live' },
  netcontrol: { wrong: ['sideways'], fails: needsEngine, prints: '--work live' },
  dump: { wrong: ['extra'], fails: needsEngine, prints: '--work live' },
  reload: { wrong: ['extra'], fails: needsEngine, prints: '--work live' },
  // It prints as the other tools do, and the test below ends with it.
  halt: { wrong: ['extra'], fails: { ...needsEngine, '--work live': /--yes/ } },
  spy: {
    wrong: ['--ring-size 3', '--follow', '--tcp --file R1_0'],
    fails: {
      ...readsFile('-f ring --file'),
      '-f ring --file folder': /no list-mode hits in folder/,
      ...readsFile('-f ring --pcap'),
      '-f ring --ring folder': FOLDER,
      '--port 0 -f locked/ring': DENIED,
    },
    endless: '--port 0 -f ring',
  },
  mole: { wrong: ['R1_0', 'R1_0 --to 5'], fails: readsFile('--to $SINK'), prints: 'R1_0 --to $SINK' },
  testmole: { wrong: ['', '--to $SINK --count 1 --seed 1'], fails: {}, prints: '--to $SINK --count 1' },
  samples: { wrong: ['', 'new --seed x'], fails: { folder: /not empty/, 'locked/new': DENIED }, prints: 'made$$' },
  generate: {
    wrong: ['', 'new.evt --events 0', 'new.evt --source radium'],
    fails: { 'a.txt --events 10': /a\.txt.* exists/, 'locked/new.evt --events 10': DENIED },
    prints: 'new$$.evt --events 10',
  },
  plant: { wrong: ['--speed 0', '--work idle --fault NONSENSE'], fails: needsSite, endless: '--work idle --port 0' },
  simulate: { wrong: ['--days 0'], fails: needsSite, prints: '--days 1' },
  help: { wrong: ['frobnicate'], fails: {}, prints: 'exec' },
};

const FILES = {
  'a.txt': '1\n5\n9\n5\n1\n',
  'a.keys': 'terminal vt100\nsite none\ndump\n',
  'show.js': 'print(egam("SHOW").state)',
  'endless.js': 'for (;;) print("again")',
  'folder/empty': '',
  R1_0: block(event(1, 400)),
};
const ONE_LINE = /^egam: [^\n]+\n$/;
const FULL = 'egam: Cannot write the output: the disk is full\n';
/** A pipe whose reader has gone before the program starts. */
const CLOSED_PIPE = 'rm -f pipe; mkfifo pipe; exec 3<>pipe 4>pipe 3<&-;';

/** Makes only the sites that these arguments name. */
async function userFor(row) {
  const user = newUser(FILES);
  const names = (site) => JSON.stringify(row).includes(site);
  await user.output('egam init idle && cp -r idle live && cp -r idle locked && chmod a-w locked');
  onTestFinished(() => user.output('chmod u+w locked').then(() => {}));
  if (names('live')) {
    const engine = user.start('exec egam serve --work live');
    await expect.poll(() => engine.stdout + engine.stderr).toMatch(/^ready/m);
  }
  const sink = createSocket('udp4').bind(0, '127.0.0.1');
  onTestFinished(() => void sink.close());
  await once(sink, 'listening');
  const line = (args, before = '') => `SINK=127.0.0.1:${sink.address().port}; ${before} exec egam ${args}`;
  return { ...user, line };
}

it('has a row for every subcommand', () => {
  expect(Object.keys(TABLE)).toEqual(['', ...commandLine().commands.map((command) => command.name())]);
});

describe.each(Object.entries(TABLE))('egam %s', (name, row) => {
  it('says in one line what is wrong, and ends when its output does', async () => {
    const user = await userFor(row);
    const check = async (args, status, stderr, before = '') => {
      // Its input stays open, so that the end of that is not what stops it.
      const run = user.start(user.line(`${name} ${args}`, before));
      expect.soft([await run.ended, run.stderr], `egam ${name} ${args}`).toEqual([status, stderr]);
      return run;
    };
    for (const args of ['--no-such-flag', ...row.wrong]) {
      expect.soft((await check(args, 2, expect.stringMatching(ONE_LINE))).stdout).toBe('');
    }
    for (const [args, cause] of Object.entries(row.fails)) {
      expect.soft((await check(args, 1, expect.stringMatching(ONE_LINE))).stderr, args).toMatch(cause);
    }
    for (const args of [row.prints, row.endless].filter((each) => each !== undefined)) {
      await check(`${args} >/dev/full`, 1, FULL);
      await check(`${args} >&4`, 0, '', CLOSED_PIPE);
    }
    if (row.prints !== undefined) expect((await check(row.prints, 0, '')).stdout).toMatch(/^[\t\n -~]+$/);
    if (row.endless !== undefined) {
      const run = user.start(user.line(`${name} ${row.endless}`));
      await expect.poll(() => run.stdout).toMatch(/\n|login:/);
      run.child.kill('SIGTERM');
      await run.ended;
      expect(run.stdout).toMatch(/^[\t\n -~]+$/);
    }
  });
});

it.each([
  ['>/dev/full', FULL],
  ['>&4', ''],
])('egam serve %s goes on filling, and HALT is still a clean stop', async (redirection, stderr) => {
  const user = await userFor({});
  const engine = user.start(user.line(`serve --work idle ${redirection}`, CLOSED_PIPE));
  await expect.poll(() => user.sh('egam afview --work idle')).toMatchObject({ status: 0 });
  expect(await user.sh(`${CLOSED_PIPE} egam halt --work idle --yes ${redirection}`)).toMatchObject({ stderr });
  expect([await engine.ended, engine.stderr]).toEqual([80, stderr]);
});
