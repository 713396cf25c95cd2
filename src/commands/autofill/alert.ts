import { UserError } from '../../common/errors.js';
import type { Delivery } from '../../engine/alerts/channel.js';
import type { AlertStatus } from '../../engine/alerts/index.js';
import { engineOf } from '../../engine/call-context.js';
import { message } from '../../syntax/outcome.js';
import { keyword, optional } from '../../syntax/params.js';
import { defineCommand } from '../core/command.js';

const NOT_CONFIGURED = 'No alerts are sent: site.toml has no [alerts] table';

function statusLine({ channels, gathering, metrics }: AlertStatus): string {
  const named = channels.map(({ name, waiting, trouble }) => {
    const remarks = [...(waiting > 0 ? [`${waiting} waiting`] : []), ...(trouble === null ? [] : [trouble])];
    return remarks.length > 0 ? `${name} (${remarks.join(': ')})` : name;
  });
  const parts = [channels.length > 0 ? `Alerts go by ${named.join(', ')}` : NOT_CONFIGURED];
  if (gathering) parts.push('Some changes are waiting to go out in the next message');
  else if (channels.length > 0 && channels.every(({ waiting }) => waiting === 0)) parts.push('Nothing waits');
  if (metrics)
    parts.push(`Metrics ${metrics.serving ? 'are' : 'cannot be'} served on ${metrics.host} port ${metrics.port}`);
  return `${parts.join('. ')}.`;
}

function testResult({ delivered, trouble, refusals = [], unconfirmed }: Delivery): string {
  if (trouble === undefined)
    return unconfirmed ? 'accepted, which does not prove delivery: check that it arrived' : 'sent';
  const retry = refusals.some(({ temporary }) => temporary)
    ? '. A test is sent only once, but a real alert would be tried again'
    : '';
  return `${delivered ? 'sent, but' : 'FAILED,'} ${trouble}${retry}`;
}

export const alert = defineCommand({
  spelling: 'ALert',
  menus: ['ADMIN'],
  summary: 'Say where alerts go, or send a test',
  needs: 'engine',
  privilege: 'operate',
  params: { action: optional(keyword('TEST')) },
  async run({ action }, context) {
    const { alerts } = engineOf(context);
    if (action === undefined) return message(statusLine(alerts.status()), alerts.status());
    context.progress('Sending a test');
    const results = await alerts.test(context.caller.user);
    if (results.length === 0) throw new UserError(NOT_CONFIGURED);
    const line = results.map((result) => `${result.name}: ${testResult(result)}`).join('; ');
    if (results.some(({ trouble }) => trouble !== undefined)) throw new UserError(`Test by ${line}`);
    const unconfirmed = results.filter((result) => result.unconfirmed).map(({ name }) => name);
    return message(`Test by ${line}.`, {
      tested: results.map(({ name }) => name),
      ...(unconfirmed.length > 0 && { unconfirmed }),
    });
  },
});
