import { isIP } from 'node:net';
import { z } from 'zod';
import { encodingNamed } from '../../access/abilities.js';
import { unsupportedKey } from '../../access/ssh/key-lines.js';

const tcpPort = z.int().min(1).max(65_535);

/** What a port's terminals can do, where their own word is not to be taken. */
const abilities = {
  unicode: z.boolean().optional(),
  encoding: z.string().refine(encodingNamed, 'not an encoding such as "utf-8" or "latin1"').optional(),
  colour: z.boolean().optional(),
  low_bandwidth: z.boolean().optional(),
};

const serial = z.strictObject({
  device: z.string().min(1),
  baud: z.int().min(300).max(4_000_000).default(9600),
  flow: z.enum(['xonxoff', 'rtscts', 'none']).default('xonxoff'),
  console: z.boolean().default(false),
  term: z.string().default('vt100'),
  columns: z.int().min(20).max(500).default(80),
  rows: z.int().min(8).max(200).default(24),
  ...abilities,
});

const hostKey = z.string().superRefine((line, context) => {
  const hasForm = /^(SHA256:[\w+/]{43}$|(ssh|ecdsa)-\S+ \S+)/.test(line);
  const message =
    unsupportedKey(line) ?? (hasForm ? undefined : "give the line of the host's .pub file, or its SHA256: fingerprint");
  if (message !== undefined) context.addIssue({ code: 'custom', message });
});

/** The tables of the site file that say who can connect, and how. */
export const portTables = {
  data: z.strictObject({ directory: z.string().min(1).default('data') }).prefault({}),
  logins: z
    .strictObject({
      keep_min: z.number().min(0).max(10_080).default(60),
      most_kept: z.int().min(1).max(100).default(20),
      lock_after_min: z.number().min(0).max(10_080).optional(),
    })
    .prefault({}),
  local: z
    .strictObject({
      console: z.boolean().default(true),
      group: z.union([z.string().regex(/^\w[\w.@ -]*$/, 'not the name of a group'), z.int().min(0)]).optional(),
      group_console: z.boolean().default(false),
    })
    .prefault({}),
  ssh: z
    .strictObject({
      port: tcpPort,
      host: z.string().min(1).default('127.0.0.1'),
      console: z
        .union(
          [z.boolean(), z.array(z.string().refine(isIP, 'not an IP address'))],
          'give true, false or a list of IP addresses',
        )
        .default(false),
      baud: z.int().min(300).optional(),
      ...abilities,
    })
    .optional(),
  serial: z
    .array(serial)
    .max(4, 'there can be four at most')
    .refine((ports) => new Set(ports.map(({ device }) => device)).size === ports.length, 'a device is named twice')
    .default([]),
  remote_login: z
    .strictObject({
      host: z.string().min(1),
      port: tcpPort.default(22),
      host_key: hostKey,
      user: z.string().min(1).optional(),
    })
    .optional(),
};

type PortSettings = z.output<z.ZodObject<typeof portTables>>;

/** Whether these settings make a console of a port, which is named as in the logbook. */
export function isConsolePort(name: string, { local, ssh, serial }: PortSettings): boolean {
  const [kind, which = ''] = name.split(' ');
  if (kind === 'ssh') return Array.isArray(ssh?.console) ? ssh.console.includes(which) : ssh?.console === true;
  if (kind === 'serial') return serial[Number(which) - 1]?.console === true;
  return name === 'local' ? local.console : name === 'local group' && local.group !== undefined && local.group_console;
}
