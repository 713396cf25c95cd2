import { expect, it } from 'vitest';
import { alarmAbout } from '../../src/autofill/alarms/alarm.js';
import { Notices } from '../../src/engine/notices.js';

it('keeps the notice of a dropped detector, however many internal errors follow it', () => {
  const records = new Map();
  const write = (batch) => batch.records.forEach((value, key) => records.set(key, value));
  const notices = new Notices({ records, write });
  notices.add(alarmAbout('DROPPED', '7', 'FILL_ERR', 'detector 7 was dropped', []));
  for (let count = 1; count <= 30; count++) notices.add(alarmAbout('INTERNAL', `${count}`, 'WARNING', `${count}`, []));
  const latestTwenty = Array.from({ length: 20 }, (_, index) => `${11 + index}`);
  expect(notices.alarms().map(({ subject }) => subject)).toEqual(['7', ...latestTwenty]);
});
