import { z } from 'zod';

// No message here quotes the value, as a URL may hold a token.
const webUrl = z
  .string()
  .trim()
  .refine((text) => /^https?:\/\/\S+$/i.test(text) && URL.canParse(text), 'not an http:// or https:// address');
const host = z.string().regex(/^[\w.:-]+$/, 'not a host name or IP address');
const port = z.int().min(1).max(0xffff);
const address = z.string().regex(/^[\w.!#$%&'*+/=?^`{|}~-]+@[\w.-]+$/, 'not a bare address such as crew@example.org');

const addresses = z.preprocess((to) => (typeof to === 'string' ? [to] : to), z.array(address).min(1).max(50));

const mail = z
  .strictObject({
    host,
    port: port.optional(),
    security: z.enum(['starttls', 'tls', 'none']).optional(),
    ehlo_name: z
      .string()
      .regex(/^[a-z\d][a-z\d.-]*$/i, 'not a host name such as daq.example.org')
      .optional(),
    from: address,
    to: addresses,
    bugs_to: addresses.optional(),
    user: z.string().min(1).optional(),
    password: z.string().min(1).optional(),
    password_file: z.string().min(1).optional(),
  })
  .refine(
    ({ user, password, password_file }) => [password, password_file].filter(Boolean).length === (user ? 1 : 0),
    'give user together with either password or password_file, or leave all three out',
  );

const webhookFormat = z.enum(['json', 'discord', 'teams', 'ntfy']);

/** The format that a URL is known to need. Discord's `/slack` URLs and ntfy's templates read the JSON body. */
export function serviceAt({ hostname, pathname, searchParams }: URL): z.output<typeof webhookFormat> | undefined {
  if (/(^|\.)discord(app)?\.com$/.test(hostname)) return /\/slack\/?$/.test(pathname) ? 'json' : 'discord';
  if (/\/workflows\/[^/]+\/triggers\/manual\/paths\/invoke\/?$/.test(pathname)) return 'teams';
  if (['x-template', 'template', 'tpl'].some((name) => searchParams.has(name))) return 'json';
  return hostname === 'ntfy.sh' ? 'ntfy' : undefined;
}

const webhook = z
  .strictObject({
    url: webUrl,
    format: webhookFormat.optional(),
    name: z
      .string()
      .regex(/^[\w.-]{1,20}$/, 'use up to 20 letters, digits, dots and dashes')
      .optional(),
  })
  .superRefine(({ url, format }, context) => {
    if (format === undefined || format === 'json' || !URL.canParse(url)) return;
    const service = serviceAt(new URL(url)) ?? format;
    if (service !== format)
      context.addIssue({ code: 'custom', path: ['format'], message: `this url needs format = "${service}"` });
    else if (format === 'ntfy' && !/\/[\w-]{1,64}$/.test(new URL(url).pathname))
      context.addIssue({
        code: 'custom',
        path: ['url'],
        message: 'an ntfy address ends in its topic, as in https://ntfy.sh/TOPIC',
      });
  });

/** The `[alerts]` table. */
export const alertsTable = z
  .strictObject({
    /** False says that the site does without mail and webhooks. */
    enabled: z.boolean().default(true),
    site_name: z.string().min(1).optional(),
    min_severity: z.enum(['warning', 'fault']).default('warning'),
    gather_s: z.number().min(0).max(600).default(20),
    least_interval_min: z.number().min(0).max(60).default(5),
    max_per_hour: z.int().min(1).max(60).default(6),
    repeat_min: z.number().min(0).max(10_080).default(60),
    timeout_s: z.number().min(1).max(120).default(20),
    mail: mail.optional(),
    webhooks: z
      .array(webhook)
      .max(8)
      .refine(
        (all) => new Set(all.map(({ name }, index) => name ?? String(index + 1))).size === all.length,
        'two webhooks have the same name',
      )
      .default([]),
    heartbeat: z.strictObject({ url: webUrl, period_s: z.number().min(1).max(86_400).default(60) }).optional(),
  })
  .refine(
    (table) => !table.enabled || (table.mail ?? table.heartbeat ?? table.webhooks[0]) !== undefined,
    'give mail, webhooks or heartbeat, or say enabled = false',
  )
  .refine((table) => table.enabled || (table.mail ?? table.webhooks[0]) === undefined, {
    path: ['enabled'],
    error: 'false says that there is no mail and no webhook: remove this setting, or remove the mail and the webhooks',
  });

/** The `[metrics]` table. */
export const metricsTable = z.strictObject({ port, host: host.default('127.0.0.1') });

export type AlertSettings = z.output<typeof alertsTable>;
export type MailSettings = z.output<typeof mail>;
export type WebhookSettings = z.output<typeof webhook>;
export type MetricsSettings = z.output<typeof metricsTable>;
