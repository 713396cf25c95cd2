// Every state, status and kind of alarm has an entry in the troubleshooting guide, which HELP finds by its words on the screen.
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { manifoldStatus, shortStatus, statusWords } from '../../../screens/autofill/status-words.js';
import { plainText } from '../../../screens/text/line.js';
import { SYSTEM_STATES } from '../../../src/autofill/alarms/alarm.js';
import { detectorAlarms } from '../../../src/autofill/alarms/detectors.js';
import { Condition, Status } from '../../../src/autofill/cycle/status.js';
import { COMMANDS } from '../../../src/commands/table.js';
import { packageFile } from '../../../src/common/package.js';
import { alarmLine } from '../../../src/engine/alarm-board.js';
import { helpTopics } from '../../../src/help/pages.js';
import { entryFor, troubleEntries } from '../../../src/help/troubleshooting.js';
import { keys } from '../../support/console.js';
import { Bench } from '../../support/cycle.js';

const read = (...path) => readFileSync(packageFile(...path), 'utf8');
const topicFor = (words) => entryFor(words)?.topic;
const FLAGS = [...Object.keys(Status), ...Object.keys(Condition)];

/** For each kind of alarm that is not a flag: lines as the screen has them, and the entry that each should lead to. */
const LINES = {
  ALERT: {
    'alerts by webhook 1 cannot be delivered': 'NOT_DELIVERED',
    'alerts by mail do not reach everyone': 'NOT_DELIVERED',
    'metrics are not served on 127.0.0.1 port 9464: the address is in use': 'PORT_CLOSED',
  },
  CARD: {
    'cards 0400, 4000 NOT PRESENT: 127.0.0.1:5020 unit 1: no reply': 'NOT_PRESENT',
    'card 0A00 FAILED: it replies with errors': 'FAILED',
    'cards 0400, 0800, 1000 FAILED: it replies with errors': 'FAILED',
  },
  CONTROLLER: {
    'the controller failed (it was silent for 3 s)': 'CONTROLLER',
    'position 1 valve could not be shut: no reply': 'STAYS_ON',
  },
  DEWAR: { 'Dewar 1: level sensor out of range': 'LEVEL_SENSOR' },
  DRIFT: { '9: fills have lengthened from 170 s to 240 s (timeout 600 s)': 'WARN_FILLT' },
  DROPPED: { '3-5: removed by DGEN while in service, so no longer filled': 'DROPPED' },
  EXCEPTION: { 'exception from target: it is too hot': 'EXT' },
  GUARD: {
    'relay card 0400 has no watchdog, so nothing shuts its valves if this machine dies': 'NO_WATCHDOG',
    'there is no way to send an alert, so nobody who is away hears of an alarm': 'NO_ALERTS',
    'the site lists real cards but runs the simulator, so no real detector is filled': 'SIMULATED',
  },
  HALT: { 'HALT WAIT by ann: the engine stops once no fill is running or due within 15 min': 'HALT_WAIT' },
  INTERLOCK: { 'interlock oxygen cannot be read: every valve is kept shut': 'INTERLOCK' },
  INTERNAL: {
    'internal error: no reply; fills go on': 'INTERNAL_ERROR',
    "systemd's watchdog was not fed, so systemd restarted the engine": 'INTERNAL_ERROR',
  },
  NONE_IN_SERVICE: { 'no detector is in service': 'NOT_IN_SERVICE' },
  OUT_OF_SERVICE: {
    '1-3: not in service since the first start, so not filled': 'NOT_IN_SERVICE',
    '4: taken out of service by DGEN, as its wiring changed': 'NOT_IN_SERVICE',
  },
  OUTPUT: { 'The output for position 1 valve (card 0400, channel 0) came on by itself.': 'STAYS_ON' },
  TIMER: {
    'job 3 of ann cancelled, as it fell due while the engine was stopped: SAVESPECTRA night, at 03:00': 'TIMER_CANCELLED',
  },
  PAUSE: { 'all fills are paused until 10:30 (ann: Dewar 1 is empty, or nearly)': 'PAUSED' },
  PORT: {
    'ssh: cannot listen on 127.0.0.1 port 2222: the address is in use': 'PORT_CLOSED',
    'serial 2: /dev/ttyS1: permission denied': 'PORT_CLOSED',
    'systemd: systemd-notify failed (timed out), so the service is not watched; fills go on': 'SYSTEMD',
  },
  SETTINGS: {
    'site.toml:48: there is no setting alerts.gather; fills go on with the last settings that worked': 'BROKEN_FILE',
  },
  SPY: {
    'no data has come since 12:44': 'NO_DATA',
    'the data rate has been low since 03:10, at 12% of the usual one': 'NO_DATA',
    'data is missing: 3 blocks lost and 1 block bad since 03:10': 'DATA_MISSING',
    'data has been arriving since 03:10, but run 7 is not being recorded': 'NOT_REC',
    'the recording has stopped: the disk is full': 'NOT_REC',
    'the disk for the data will be full in 90 min: 2 GB are left': 'DISK_FULL',
    'the sort has stopped: its module threw an error': 'SORT_STOPPED',
    'detectors 10-18: no counts since 03:10': 'NO_COUNTS',
    'detector 42: noisy, at 4.1 times the usual counts since 03:10': 'NO_COUNTS',
    'detector 30: the gain has drifted, by about 0.4% since 03:10': 'DRIFT',
    'run 7 was open when the backup was made, and does not go on here': 'RESTORED',
  },
  STORE: {
    'the store is not being written (the disk is full); fills go on': 'S_ALONE',
    'the backup failed (permission denied)': 'BACKUP_FAILED',
    'egam.db was missing; the backup was loaded instead, so the latest commands and fills may be lost': 'STORE_DAMAGED',
  },
  SWITCH: { 'enableBs=0: bias shutdown is ignored': 'SWITCHED_OFF' },
  TAKEOVER: { 'nothing is being filled: this site was restored, and waits for TAKEOVER': 'RESTORED' },
  TANK: {
    'Dewar 1 is empty, or nearly': 'TANK_EMPTY',
    'Dewar 1 is empty, and no spare is left': 'TANK_EMPTY',
    'Dewar 2 will run dry within 24 h: the fills in that time take about 40%': 'TANK_EMPTY',
  },
  UNSCHEDULED: { '1-3: no fill is scheduled': 'UNSCHEDULED' },
};

describe('the guide has an entry for', () => {
  it('every state of the system', () => {
    const named = SYSTEM_STATES.map((state) => (state === 'FILLING' ? 'OK' : state.replace(' ', '_')));
    expect(SYSTEM_STATES.map(topicFor)).toEqual(named);
  });

  it('every word of a status that needs a person', () => {
    const shown = FLAGS.flatMap((flag) => {
      const unit = { flags: [flag] };
      return [statusWords(unit), [shortStatus(unit)], [manifoldStatus(unit)]].map(plainText);
    });
    const harmless = ['', 'OK Liquid', 'OK Gas', 'Fill', 'Close', 'Delay', 'avoid', 'manual', 'open'];
    expect(shown).toEqual(expect.arrayContaining(['BiasShd', 'LATE', 'BLOCKED']));
    expect(shown.filter((word) => !harmless.includes(word) && !topicFor(word))).toEqual([]);
  });

  it("every alarm that a detector's flags raise, by its line and by its flag", () => {
    const alarms = FLAGS.flatMap((flag) => {
      const { settings, state } = new Bench();
      state.detectors[0].status |= Status[flag] ?? 0;
      state.detectors[0].conditions |= Condition[flag] ?? 0;
      return detectorAlarms(settings, state);
    });
    expect(alarms.length).toBeGreaterThanOrEqual(18);
    for (const alarm of alarms) {
      expect(topicFor(alarm.kind), alarm.kind).toBeDefined();
      expect(topicFor(alarmLine(alarm)), alarmLine(alarm)).toBe(topicFor(alarm.kind));
    }
  });

  it('every other kind of alarm', () => {
    const [, union] = /type AlarmKind =([^;]+)/.exec(read('src/autofill/alarms/alarm.ts'));
    expect(Object.keys(LINES).sort()).toEqual(union.match(/(?<=')\w+(?=')/g).sort());
    const wanted = Object.assign({}, ...Object.values(LINES));
    expect(Object.fromEntries(Object.keys(wanted).map((line) => [line, topicFor(line)]))).toEqual(wanted);
  });
});

it('quotes only words that the source still has', () => {
  const files = ['src', 'screens'].flatMap((folder) =>
    readdirSync(packageFile(folder), { recursive: true })
      .filter((name) => name.endsWith('.ts'))
      .map((name) => read(folder, name)),
  );
  const source = files.join('\n').toLowerCase();
  const lists = read('docs/guides/troubleshooting.md').match(/^On the screen: (?:.+\n)+/gm);
  // A message is put together around numbers, files and the names of parts.
  const parts = lists.join('').match(/(?<=`)\w[^`]*(?=`)/g).flatMap((phrase) => phrase.split(/\b\d+[,:]?|egam\.db|\/dev|^manifold | at$| has stopped$|^the /));
  expect(parts.length).toBeGreaterThan(100);
  expect(parts.filter((part) => !source.includes(part.trim().toLowerCase()))).toEqual([]);
});

it('gives no two entries the same words, and hides no entry behind a page', () => {
  const entries = troubleEntries();
  const astray = entries.flatMap(({ topic, phrases }) => phrases.filter((phrase) => topicFor(phrase) !== topic));
  expect(astray).toEqual([]);
  const hidden = (phrase) => helpTopics(COMMANDS).includes(phrase.replaceAll(' ', '').toUpperCase());
  expect(entries.flatMap(({ phrases }) => phrases.filter(hidden))).toEqual([]);
});

it('is shown by HELP, which still shows pages and searches for other words', () =>
  keys(`login
    command HELP NOT PRESENT \n expect "NOT_PRESENT   A card does not answer" \n expect "Check that its module has power"
    command HELP underfull \n expect "UNDERFULL   No liquid came through"
    command HELP S_ALONE \n expect "S_ALONE   The store cannot be written"
    command HELP OVER \n expect "OVERFULL   Liquid shows"
    command HELP 5: fill aborted at 08:00: stopped by the interlock oxygen \n expect "FILL_ABTD   A fill was cut short"
    command HELP enableBs=0: bias shutdown is ignored \n expect "SWITCHED_OFF   A check"
    command HELP terminal does not respond \n expect "Press Ctrl-Q"
    command HELP FAILED \n expect "hardware (docs/hardware.md)"
    command HELP PAUSE \n expect "Syntax: PAUSE"
    command HELP underfull* \n expect /best first\\s+UNDERFULL /
    command HELP ground loop \n expect /best first\\s+NO_COUNTS /
    press Tab \n press Enter \n expect "NO_COUNTS   A detector counts"`));
