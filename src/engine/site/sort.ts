import { z } from 'zod';
import { STREAMS } from '../../spy/block.js';

/** The `[sort]` table. With no program, there is a spectrum for each address. */
export const sortTable = z
  .strictObject({
    program: z.string().min(1).optional(),
    start: z.boolean().default(true),
    streams: z
      .array(z.int().min(1).max(STREAMS.length))
      .min(1)
      .refine((streams) => new Set(streams).size === streams.length, 'a stream is listed twice')
      .default([...STREAMS]),
  })
  .prefault({});
