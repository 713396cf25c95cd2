// What a script may say about a frame and its widgets. docs/panels.md is the reference.
import { z } from 'zod';

const MAX_ITEM_LENGTH = 500;
const MAX_DEPTH = 3;

export const nameSchema = z.string().regex(/^[a-z]\w{0,39}$/i, 'give up to 40 letters, digits or _, a letter first');
const words = (most: number): z.ZodType<string> =>
  z.preprocess((given) => (typeof given === 'number' ? String(given) : given), z.string().max(most));
const caption = words(200);
const item = words(MAX_ITEM_LENGTH);
const flag = z.preprocess((given) => (given === 'T' ? true : given === 'F' ? false : given), z.boolean());
const style = z.enum(['plain', 'strong', 'data', 'active', 'warning', 'fault']).optional();
const orient = z.enum(['horizontal', 'vertical']).optional();
const column = z.int().min(0).max(499);
const row = z.int().min(0).max(199);
const size = {
  w: z.union([z.int().min(1).max(500), z.literal('fill')], 'give 1 to 500 columns, or "fill"').optional(),
  h: z.union([z.int().min(1).max(200), z.literal('fill')], 'give 1 to 200 rows, or "fill"').optional(),
};
const valuex = z.preprocess(
  (given) => (typeof given === 'string' && /^\d+c$/.test(given) ? parseInt(given) : given),
  column.optional(),
);

const common = {
  ...size,
  name: nameSchema,
  label: caption.optional(),
  help: words(1000).optional(),
  state: z.enum(['normal', 'disabled']).optional(),
  hidden: flag.optional(),
  x: column.optional(),
  y: row.optional(),
};
const unnamed = { ...common, name: nameSchema.optional() };
const button = z.strictObject({ ...common, type: z.literal('button').default('button') });

const LEAVES = {
  label: z.strictObject({ ...unnamed, type: z.literal('label'), value: words(4000).default(''), style }),
  text: z.strictObject({
    ...common,
    type: z.literal('text'),
    value: words(1900).default(''),
    valuex,
    shifters: flag.optional(),
    readOnly: flag.optional(),
    size: z.enum(['S', 'N', 'L']).optional(),
  }),
  button: button.extend({ type: z.literal('button') }),
  buttons: z.strictObject({
    ...unnamed,
    type: z.literal('buttons'),
    buttons: z.array(button).min(1).max(30),
    default: nameSchema.optional(),
    orient,
  }),
  check: z.strictObject({ ...common, type: z.literal('check'), value: flag.default(false) }),
  checks: z.strictObject({
    ...common,
    type: z.literal('checks'),
    items: z.array(item).max(50),
    value: z.array(item).max(50).default([]),
  }),
  menu: z.strictObject({
    ...common,
    type: z.literal('menu'),
    items: z.array(item).max(500),
    disabledItems: z.array(item).max(500).default([]),
    value: item.optional(),
    valuex,
  }),
  list: z.strictObject({
    ...common,
    type: z.literal('list'),
    items: z.array(item).max(10_000).default([]),
    value: z.array(item).max(10_000).default([]),
    selectMode: z.enum(['single', 'browse', 'multiple', 'extended']).default('browse'),
    /** An item to bring into view. The screen clears it when it has done so. */
    see: z.int().min(0).optional(),
  }),
  scroll: z.strictObject({
    ...common,
    type: z.literal('scroll'),
    value: words(1_000_000).default(''),
    follow: flag.optional(),
  }),
  gauge: z.strictObject({
    ...common,
    type: z.literal('gauge'),
    value: z.number().nullable().default(null),
    min: z.number().default(0),
    max: z.number().default(100),
    step: z.number().positive().optional(),
    units: caption.optional(),
    valuex,
    style,
  }),
  bars: z.strictObject({
    ...common,
    type: z.literal('bars'),
    bars: z
      .array(z.strictObject({ name: words(20), value: z.number().nullable(), mark: words(1).optional(), style }))
      .max(500)
      .default([]),
    value: item.optional(),
    max: z.number().positive().optional(),
    units: caption.optional(),
  }),
  diagram: z.strictObject({
    ...common,
    type: z.literal('diagram'),
    parts: z
      .array(z.strictObject({ x: column, y: row, text: item, name: words(40).optional(), style }))
      .max(2000)
      .default([]),
    value: item.optional(),
  }),
};

type Unnamed = z.output<z.ZodObject<typeof unnamed>>;
export type StyleName = z.output<typeof style>;
export type Spec =
  | z.output<(typeof LEAVES)[keyof typeof LEAVES]>
  | (Unnamed & { type: 'tabs'; name: string; value?: string; pages: { label: string; rows: Rows }[] })
  | (Unnamed & {
      type: 'panes';
      name: string;
      orient?: z.output<typeof orient>;
      value?: number[];
      panes: { minimum?: number; rows: Rows }[];
    });
export type SpecOf<Type extends Spec['type']> = Extract<Spec, { type: Type }>;
export type Rows = Spec[][];

function widgetSchema(depth: number): z.ZodType<Spec> {
  const rows = depth > 0 ? rowsSchema(depth - 1) : z.never(`tabs and panes nest at most ${MAX_DEPTH} deep`);
  const tabs = z.strictObject({
    ...common,
    type: z.literal('tabs'),
    value: caption.optional(),
    pages: z
      .array(z.strictObject({ label: caption, rows }))
      .min(1)
      .max(20),
  });
  const panes = z.strictObject({
    ...common,
    type: z.literal('panes'),
    orient,
    value: z.array(z.number().min(0).max(100)).max(8).optional(),
    panes: z
      .array(z.strictObject({ minimum: column.optional(), rows }))
      .min(1)
      .max(8),
  });
  const types = [...Object.keys(LEAVES), 'tabs', 'panes'].join(', ');
  return z.discriminatedUnion('type', [tabs, panes, ...Object.values(LEAVES)], `give one of ${types}`);
}

/** A widget that stands alone on its row needs no brackets. */
function rowsSchema(depth: number): z.ZodType<Rows> {
  return z.array(z.preprocess((given) => [given].flat(), z.array(widgetSchema(depth)).max(50))).max(100);
}

export const specSchema = widgetSchema(MAX_DEPTH);

export const lookSchema = z.strictObject({
  ...size,
  title: caption.optional(),
  icon: caption.optional(),
  footer: caption.optional(),
  help: words(1000).optional(),
  every: z.union([z.literal(0), z.number().min(0.2).max(86_400)], 'give 0.2 to 86400 seconds, or 0').optional(),
});
export type Look = z.output<typeof lookSchema>;

export const frameSchema = lookSchema.extend({ name: nameSchema, rows: rowsSchema(MAX_DEPTH) });
export const placeSchema = z.object({ x: column, y: row });
