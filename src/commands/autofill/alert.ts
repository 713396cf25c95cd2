import { defineCommand } from '../command.js';
import { message } from '../outcome.js';
import { keyword, optional } from '../params.js';

export const alert = defineCommand({
  spelling: 'ALert',
  menus: ['ADMIN'],
  summary: 'Say where alerts go, or send a test',
  needs: 'engine',
  privilege: 'intervene',
  params: { action: optional(keyword('TEST')) },
  run: () => message('Alerts are not sent yet.'),
});
