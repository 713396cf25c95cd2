// The users manual's walk-through, and each of its examples for normal mode.
import { readFileSync } from 'node:fs';
import { describe, it } from 'vitest';
import { keys } from '../support/console.js';

const WALK_THROUGH = readFileSync(new URL('walk-through.keys', import.meta.url), 'utf8');

it.each(['xterm-256color', 'vt100'])('the walk-through works on a %s', (term) => keys(WALK_THROUGH, { term }));

describe('the example', () => {
  it.each([
    [
      'SHOW',
      `command SHOW 1 \n command SHOW \n expect /L  51 OK +52 OK +53 OK +54 OK +08:30/ \n expect /Dewar 1 .* 90% -45\\d mV/`,
    ],
    ['SHOW ALL', `command FILL 1 \n command SHOW ALL \n expect ">1 Purge" \n expect "Dewar fill inhibited"`],
    [
      'SHOW C',
      `advance 70min
       command SHOW C
       expect /pos +info +status +mV +opened +closed +next/
       expect />11 +Tapered Ge, ring 3 +OK +-6\\d\\d +08:0\\d:\\d\\d +08:0\\d:\\d\\d +20:00/`,
    ],
    [
      'SHOW 43',
      `advance 2h
       command DELAY 43 5
       command SHOW 43
       expect /Position 43 +Tapered Ge.* OK/
       expect /opened 12 Jan 08:3.* closed 12 Jan 08:3/
       expect /Last fill +\\d+ s/
       expect "20:35 (delayed 5 min)   timeout 10 min"
       expect "08:30 20:30"
       expect /detector -6\\d\\d mV \\(liquid above -100\\) +manifold -6\\d\\d mV \\(-100\\)/
       expect /Exhaust +dry/
       expect "working J/43"`,
    ],
    [
      'SHOW ADC',
      `command SHOW ADC \n expect not /-\\d+/ inverse \n command FILL 7 \n advance 90s \n expect /-[2-5]\\d\\d/ inverse in DISPLAY`,
    ],
    [
      'SHOW EXHAUST',
      `command FILL 17 \n command SHOW EXHAUST \n expect /0 +shut +A B C +1-15/ \n expect /1 +open +D E F +16-30 +17/`,
    ],
    [
      'FILL A 12:30',
      `command FILL A 12:30
       expect "Fill 5 detectors (1-5) at 12:30?"
       expect /A .* 08:00/
       press y
       expect /A .* 12:30/`,
    ],
    [
      'FILL 1 12:30',
      `command FILL 1 12:30
       expect not "Confirm"
       advance 61min
       expect /1 OK +2 (Fill|Purge)/
       advance 269min
       expect /1 Purge +2 OK/`,
    ],
    [
      'FILL K',
      `command FILL K \n press y \n expect /47 Purge +48 Purge +49 Purge +50 Purge/ \n advance 10min \n expect /47 OK/`,
    ],
    [
      'AVOID ALL',
      `command AVOID ALL \n expect "Avoid 54 detectors (1-54)?" \n press y \n expect not "OK" in DISPLAY \n expect "54 avoid"`,
    ],
    [
      'AVOID 34,41,44',
      `command AVOID 34,41,44 \n press y \n expect /33 OK +34 avoid/ \n expect /41 avoid +42 OK/ \n expect /43 OK +44 avoid/`,
    ],
    ['UNAVOID 45', `command AVOID 45 \n expect "45 avoid" \n command UNAVOID 45 \n expect "45 OK"`],
    [
      'CANCEL 23-34',
      `advance 5420s
       command CANCEL 23-34
       press y
       expect /22 Purge +23 WARN/
       expect /34 WARN/
       expect /35 Purge/`,
    ],
    [
      'CANCEL D',
      `command FILL D \n press y \n advance 80s \n expect "16 Fill" \n command CANCEL D \n press y \n expect /16 Close.*20 Close/`,
    ],
    [
      'CLEAR 2,4,34,53',
      `command FILL ALL \n press y \n command CANCEL ALL \n press y
       command CLEAR 2,4,34,53
       press y
       expect /1 WARN +2 OK +3 WARN +4 OK/
       expect /52 WARN +53 OK/`,
    ],
    [
      'CLEAR 23',
      `command SIM ICE 23 \n command FILL 23 \n advance 12min
       expect "UNDER" blink
       command CLEAR 23
       expect "23 OK"
       expect /OK$/ in STATUS`,
    ],
    [
      'DELAY ALL 20',
      `command DELAY ALL 20 \n press y
       expect /A .* 08:20/
       expect /L .* 08:50/
       advance 61min
       expect "1 Delay"
       command DELAY 1 41
       expect "already delayed by 20 min, and the limit is 60"`,
    ],
    [
      'TO 10-24 20',
      `command TO 10-24 20 \n press y
       command SHOW 24
       expect "timeout 20 min"
       press Ctrl-U
       expect "timeout 10 min"
       command TO 1 61
       expect "from 1 to 60"`,
    ],
    [
      'FTIMES 45',
      `advance 2h
       command FTIMES 45
       expect /12 Jan 08:3\\d:\\d\\d +\\d+ s +scheduled +OK/
       command SHOW 7
       command FTIMES
       expect "Fills of position 7"`,
    ],
    [
      'FTIMES LAST',
      `advance 2h \n command FILL 2 \n advance 10min
       command FTIMES LAST
       expect / 1 12 Jan 08:0\\d +\\d+ sched +OK/
       expect / 2 12 Jan 09:0\\d +\\d+ manual +OK/
       press Space
       expect /54 12 Jan/`,
    ],
    [
      'HELP',
      `command HELP
       expect /General topics:[A-Z\\s]* DISPLAY[A-Z\\s]* POSITIONS[A-Z\\s]* SYNTAX[A-Z\\s]* WORKING/
       command help display \n expect "four regions"
       command help positions \n expect "23-34"
       command help working \n expect "Ctrl-Y"
       command help syntax \n expect "30 seconds"
       command h fi \n expect "Syntax: FILL positions [HH:MM]"`,
    ],
    [
      'QUIT',
      `command FILL 1
       command QUIT
       expect "login:"
       expect "FILLING" in INFO
       advance 10min
       login
       command FTIMES 1
       expect /manual +OK/`,
    ],
  ])('%s', (_, script) => keys(`login\n${script}`));
});
