// The program's commands and flags. Each action loads its own modules, so that a short command starts quickly.
import { Argument, Command, InvalidArgumentError, Option } from 'commander';
import { packageVersion } from '../common/package.js';
import type { InitOptions } from './init.js';
import { printError } from './output.js';

const WORK = ['--work <dir>', 'the work directory (default: $EGAM_WORK, or the current one)'] as const;
const JSON_LINES = ['--json', 'print results as lines of JSON'] as const;
const YES = ['--yes', 'answer yes to any confirmation'] as const;

const HELP_FOOTER = `Begin with "egam demo". "egam help COMMAND" lists a command's options, and
"egam manual" describes the console's own commands, such as FILL and FIT.
The exit status is 0 for success, 1 for a failure and 2 for wrong usage.`;

function wholeNumber(low: number, high: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= low && Number(text) <= high) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${low} to ${high}.`);
  };
}

function aboveZero(text: string): number {
  if (/^(\d+\.?\d*|\.\d+)$/.test(text) && Number(text) > 0 && Number(text) <= 1e6) return Number(text);
  throw new InvalidArgumentError('Give a number above 0, and at most 1000000.');
}

function ringSize(text: string): number {
  if (['2', '4', '8', '16', '32', '64', '128'].includes(text)) return Number(text);
  throw new InvalidArgumentError('Give a power of two from 2 to 128.');
}

/** Takes `16384` or `16k`. */
function byteCount(low: number, high: number): (text: string) => number {
  return (text) => wholeNumber(low, high)(text.replace(/^(\d+)k$/i, (_, kib: string) => String(Number(kib) * 1024)));
}

function withTerminalFlags(command: Command): Command {
  return command
    .option('--term <name>', 'use this terminal type, whatever TERM says')
    .addOption(new Option('--ascii', 'draw with ASCII only').conflicts('unicode'))
    .option('--unicode', 'draw with braille and lines')
    .addOption(new Option('--mono', 'use no colour').conflicts('colour'))
    .option('--colour', 'use colour')
    .option('--baud <rate>', 'pace the output to a slow line', wholeNumber(300, 4_000_000))
    .option('--low-bandwidth', 'update the clock and readings once a minute')
    .option('--xon-xoff', 'let Ctrl-S and Ctrl-Q hold and release the output');
}

function add(program: Command, usage: string, description: string): Command {
  return program.command(usage).description(description).allowExcessArguments(false);
}

function refuseCommand(program: Command, name: string): never {
  program.error(`unknown command '${name}' (see egam --help)`);
}

export function commandLine(): Command {
  const program: Command = new Command('egam')
    .description(
      'Console for a gamma-ray counting room. With no command, it attaches to the engine of a site, or starts it.',
    )
    .version(packageVersion())
    .exitOverride()
    .configureOutput({ outputError: (text) => printError(text.replace(/^error: /, '').trim()) })
    .enablePositionalOptions()
    .helpCommand(false)
    .addHelpText('after', `\n${HELP_FOOTER}`);
  withTerminalFlags(program.option(...WORK))
    .allowExcessArguments()
    .action(async () => {
      if (program.args[0] !== undefined) refuseCommand(program, program.args[0]);
      await (await import('./attach.js')).attach(program.opts());
    });
  addConsoleCommands(program.commandsGroup('The console:'));
  addSiteCommands(program.commandsGroup('A site:'));
  addRemoteTools(program.commandsGroup('Tools that ask a running engine:'));
  addSpyCommands(program.commandsGroup('Event streams:'));
  addSimulations(program.commandsGroup('Simulations:'));
  // Commander's own answers an unknown name with a whole page.
  add(program.commandsGroup('Help:'), 'help [command]', 'describe a command and its options').action(
    (name?: string) => {
      if (name === undefined) program.help();
      (program.commands.find((command) => command.name() === name) ?? refuseCommand(program, name)).help();
    },
  );
  return program;
}

function addConsoleCommands(program: Command): void {
  withTerminalFlags(add(program, 'demo', 'run a simulated counting room')).action(async function () {
    await (await import('./demo.js')).demo(this.optsWithGlobals());
  });
  withTerminalFlags(
    add(program, 'view [file...]', 'show spectra or a layout, or resume the last, with no site'),
  ).action(async function () {
    await (await import('./view.js')).view(this.args, this.optsWithGlobals());
  });
  add(
    program,
    'exec <command...>',
    `run console commands in order, each in quotes, as in egam exec 'INFO ge1' 'SHOW 12', and stop at the first failure`,
  )
    .summary('run console commands, and stop at the first failure')
    .option(...WORK)
    .option(...JSON_LINES)
    .option(...YES)
    .action(async function () {
      await (await import('./exec.js')).exec(this.args, this.optsWithGlobals());
    });
  add(program, 'run <script> [argument...]', 'run a JavaScript file in the sandbox, or a file of commands')
    .option(...WORK)
    .option(...YES)
    .addOption(new Option('--demo', 'run it on a simulated counting room').conflicts('work'))
    .action(async function () {
      await (await import('./run.js')).run(this.args, this.optsWithGlobals());
    });
  add(program, 'manual [topic...]', 'print the manual, or some of its pages')
    .option('--man', 'print the man page instead, as roff')
    .action(async function () {
      (await import('./manual.js')).manual(this.args, this.opts(), commandLine());
    });
  add(program, 'keys <script...>', 'press scripted keys on a real screen, with a virtual clock')
    .option('--work <dir>', 'run each script on a simulated copy of this site, instead of the demo')
    .option(...JSON_LINES)
    .action(async function () {
      await (await import('./keys.js')).keys(this.args, this.optsWithGlobals());
    });
}

function addSiteCommands(program: Command): void {
  add(program, 'init <dir>', 'write a new site to edit')
    .option('--detectors <n>', 'write a small site with this many detectors, all in one file')
    .option('--module <address>', "where that site's Modbus module is: a host, host:port or a serial device")
    .option('--profile <name>', 'the kind of module: wago-pfc, wago-coupler, beckhoff-bk, adam or holding')
    .action(async (directory: string, options: InitOptions) => (await import('./init.js')).init(directory, options));
  add(program, 'check', "list every error in the site's files, one a line, and start nothing")
    .option(...WORK)
    .option(...JSON_LINES)
    .action(async function () {
      await (await import('./check.js')).check(this.optsWithGlobals());
    });
  add(program, 'serve', 'run the engine with no terminal of its own; after HALT it exits with 80')
    .option(...WORK)
    .action(async function () {
      await (await import('./serve.js')).serve(this.optsWithGlobals());
    });
  add(
    program,
    'passwd [name]',
    'add a user or set a password, which is read from standard input; alone, list the users',
  )
    .option(...WORK)
    .option(...JSON_LINES)
    .option('--group <number>', '0 view (the default), 1 privileged, 2 operator, 3 script shell, 4 remote login')
    .option('--key <file>', "replace the user's ssh keys with those in a .pub or authorized_keys file")
    .addOption(new Option('--remove', 'remove the user').conflicts(['group', 'key']))
    .addOption(
      new Option('--import <file>', 'add the users of a plain "name password group" file').conflicts([
        'group',
        'key',
        'remove',
      ]),
    )
    .action(async function () {
      await (await import('./passwd.js')).passwd(this.args[0], this.optsWithGlobals());
    });
  add(program, 'dgen [source]', "compile the site's source and show what would change; a named source is only checked")
    .option(...WORK)
    .option(...JSON_LINES)
    .option(...YES)
    .option('--check', 'change nothing')
    .option('--now', 'abort running fills instead of waiting for them')
    .option('--restore', 'go back to the configuration before the last one')
    .action(async function () {
      await (await import('./dgen.js')).dgen(this.args[0], this.optsWithGlobals());
    });
  add(program, 'backup <file>', 'write a running or stopped site, without its run data, to one tar file')
    .option(...WORK)
    .option(...JSON_LINES)
    .option('--replace', 'replace an earlier backup of that name')
    .action(async function (file: string) {
      await (await import('./backup.js')).backup(file, this.optsWithGlobals());
    });
  add(program, 'restore <file> <dir>', 'put a backup in a new or empty directory; that site then waits for TAKEOVER')
    .option(...JSON_LINES)
    .action(async function (file: string, directory: string) {
      await (await import('./backup.js')).restore(file, directory, this.optsWithGlobals());
    });
}

function addRemoteTools(program: Command): void {
  const tool = (usage: string, description: string): Command =>
    add(program, usage, description)
      .option(...WORK)
      .option(...JSON_LINES);
  const tools = (): Promise<typeof import('./tools.js')> => import('./tools.js');
  tool('afview [what]', 'show the array, a position, a manifold, or one parameter such as sensor_mv').action(
    async function () {
      await (await tools()).afview(this.args[0], this.optsWithGlobals());
    },
  );
  tool('afmon', 'print a line for each change of state')
    .option('--once', 'print one line, and exit with 0 (OK), 1 (warning), 2 (fault or no engine) or 3 (cannot tell)')
    .action(async function () {
      await (await import('./afmon.js')).afmon(this.optsWithGlobals());
    });
  tool('lcheck [positions]', 'show the last fills and fill statistics, of all or of positions such as 12')
    .option('--days <count>', 'how far back to look (default: 30, or all with --csv)', wholeNumber(1, 36_500))
    .option('--csv', 'print every fill as CSV instead')
    .action(async function () {
      await (await tools()).lcheck(this.args[0], this.optsWithGlobals());
    });
  tool('afdate', "show the engine's clock and zone, and its offset from this machine's").action(async function () {
    await (await tools()).afdate(this.optsWithGlobals());
  });
  tool('netcontrol', 'detach the engine from its store, or rejoin it')
    .addArgument(new Argument('[action]', 'status unless given').choices(['detach', 'rejoin', 'status']))
    .action(async function () {
      await (await tools()).relay(this.optsWithGlobals(), 'NETCONTROL', this.args[0]);
    });
  tool('dump', "print the controller's whole state").action(async function () {
    await (await tools()).relay(this.optsWithGlobals(), 'DUMP');
  });
  tool('reload', 'read site.toml again, and use what needs no restart').action(async function () {
    await (await tools()).relay(this.optsWithGlobals(), 'RELOAD');
  });
  tool('halt', 'shut every valve and stop the engine')
    .option(...YES)
    .option('--wait', 'first wait until no fill is running or near')
    .option(
      '--margin <minutes>',
      'with --wait, do not stop if a fill is due within this time (default: 15)',
      wholeNumber(1, 1440),
    )
    .addOption(new Option('--cancel', 'take back a halt that is waiting').conflicts('wait'))
    .action(async function () {
      await (await tools()).halt(this.optsWithGlobals());
    });
}

function addSpyCommands(program: Command): void {
  const sources = ['tcp', 'capture', 'pcap', 'ring', 'file'];
  const source = (flags: string, description: string): Option => {
    const option = new Option(flags, description);
    return option.conflicts(sources.filter((name) => name !== option.name()));
  };
  const seconds = ['--seconds <time>', 'stop after this long', aboveZero] as const;
  add(program, 'spy', 'rebuild event blocks, from UDP unless told otherwise, into a ring for each stream')
    .option('-r, --ring-size <blocks>', 'the blocks in a ring, a power of two up to 128 (default: 64)', ringSize)
    .option(
      '-b, --block-size <bytes>',
      'the largest block, with its 24-byte header (default: 64k)',
      byteCount(1024, 1025 * 1024),
    )
    .option(
      '-f, --file-root <path>',
      'name each ring with this path and its stream number (default: /dev/shm/egam-spy)',
    )
    .option('-d, --debug', 'print a line for every block and fault')
    .option('--host <address>', 'listen on this address (default: 127.0.0.1)')
    .option(
      '--port <number>',
      'listen on this port (default: 10205, or 10305 with --tcp); 0 picks a free one',
      wholeNumber(0, 65_535),
    )
    .addOption(source('--tcp', 'take the MIDAS TCP transfer protocol'))
    .addOption(source('--capture <interface>', 'watch the port through tcpdump'))
    .addOption(source('--pcap <file>', 'read a pcap or pcapng file'))
    .addOption(source('--ring <file>', 'copy from a DataSpy ring'))
    .addOption(source('--file <file>', 'read a run file, or list-mode files by name, pattern or folder'))
    .option('--follow', 'go on reading as files grow or appear')
    .option('--rate <MB/s>', 'how fast to read a file (default: 1, or 16 for list-mode hits)', aboveZero)
    .addOption(
      new Option('--byte-order <order>', 'give the byte order of unmarked data, instead of having it found').choices([
        'big',
        'little',
      ]),
    )
    .option(...seconds)
    .option(...JSON_LINES)
    .action(async function () {
      await (await import('./spy.js')).spy(this.opts());
    });
  const sender = (usage: string, description: string): Command =>
    add(program, usage, description)
      .requiredOption('--to <host[:port]>', 'where to send, which must be given (the usual port is 10205)')
      .option('--broadcast', 'allow a broadcast address')
      .option('--stream <number>', "send as this stream, 1 to 4 (default: the block's own, or 1)", wholeNumber(1, 4))
      .option('--rate <MB/s>', 'how fast to send event data (default: 1)', aboveZero)
      .option('--fragment-size <bytes>', 'the most data in a datagram (default: 8k)', byteCount(64, 65_000))
      .option('--count <blocks>', 'stop after this many blocks', wholeNumber(1, Number.MAX_SAFE_INTEGER))
      .option(...seconds)
      .option(...JSON_LINES);
  sender('mole <runfile...>', 'replay run files as Event Builder fragments')
    .option('--loop', 'begin again after the last file')
    .action(async function () {
      await (await import('./mole.js')).mole(this.args, this.opts());
    });
  sender('testmole', 'send one block again and again, or simulated events')
    .option(
      '-b, --block-size <bytes>',
      'the size of a block, with its 24-byte header (default: 16k)',
      byteCount(1024, 1025 * 1024),
    )
    .option('--generate', 'send events of a simulated array')
    .option('--seed <number>', 'the same seed gives the same events (default: 1)', wholeNumber(0, 2 ** 32 - 1))
    .action(async function () {
      await (await import('./testmole.js')).testmole(this.opts());
    });
}

function addSimulations(program: Command): void {
  add(program, 'samples <dir>', 'write simulated spectra and runs for the examples, in a new directory')
    .option('--seed <number>', 'the same seed gives the same counts (default: 1)', wholeNumber(0, 2 ** 32 - 1))
    .action(async function (directory: string) {
      await (await import('./samples.js')).samples(directory, this.opts());
    });
  add(program, 'generate <runfile>', 'write a run of a model reaction whose level scheme is known')
    .option('--events <count>', 'how many events to write (default: 1000000)', wholeNumber(1, 1_000_000_000))
    .addOption(
      new Option('--source <name>', 'write a run of this source instead, to measure the efficiency').choices([
        'eu152',
        'ba133',
        'co60',
      ]),
    )
    .option('--efficiency-run <runfile>', 'also write an Eu-152 run with as many events')
    .option('--seed <number>', 'the same seed gives the same events (default: 1)', wholeNumber(0, 2 ** 32 - 1))
    .option(...JSON_LINES)
    .action(async function (file: string) {
      await (await import('./generate.js')).generate(file, this.opts());
    });
  add(program, 'plant', "serve a site's simulated plant over Modbus, on loopback")
    .option(...WORK)
    .option('--port <number>', "listen here instead of on the site's ports", wholeNumber(0, 65_535))
    .option('--speed <factor>', 'simulated seconds to each real one (default: 1)', wholeNumber(1, 10_000))
    .option(
      '--fault <fault...>',
      'begin with these faults, such as "ICE 12"; more, and MEND, are read from standard input',
    )
    .action(async function () {
      await (await import('./plant.js')).plant(this.optsWithGlobals());
    });
  add(program, 'simulate', 'run the controller for days of virtual time under an independent checker')
    .option('--days <count>', 'how long', wholeNumber(1, 36_500), 30)
    .option('--seed <number>', 'the same seed gives the same run', wholeNumber(0, 2 ** 32 - 1), 1)
    .option('--faults', 'add random commands, faults, power cuts and clock steps')
    .option('--work <dir>', "use this site's array instead of egam2")
    .option(...JSON_LINES)
    .action(async function () {
      await (await import('./simulate.js')).simulate(this.optsWithGlobals());
    });
}
