import { causeOf, UserError } from '../../common/errors.js';
import { sizeText } from '../../common/text-file.js';
import { printable } from '../../common/words.js';
import { damageAt, type Excerpt } from './format.js';

/** Names have no namespace prefix, since real files use prefixes that they never declare. */
export interface Element extends Excerpt {
  name: string;
  attributes: ReadonlyMap<string, string>;
  parent: Element | undefined;
  children: Element[];
}

type Parsed = Record<string | symbol, unknown>;

export const MAX_XML_CHARACTERS = 2 ** 25;
const MAX_TAGS = 500_000;
const MAX_DEPTH = 64;
const ENTITIES = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));

/** The root element of a well-formed document. No entity is expanded but XML's own five and character numbers. */
export async function parseXml(whole: string, file: string): Promise<Element> {
  checkLimits(whole, file);
  const text = whole
    // Instruments put space before the declaration, and bare ampersands in remarks.
    .replace(/^(\s*)<\?xml\s/, '$1<?declaration ')
    .replace(/&(?!#?\w{1,16};)/g, '&amp;');
  const library = await import('fast-xml-parser');
  const lineAt = lineCounter(text);
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- Its successor is a further package that does the same.
  const verdict = library.XMLValidator.validate(text);
  if (verdict !== true) {
    const { msg, line } = verdict.err;
    const root = /<([\w:.-]+)[\s>]/.exec(text.replace(/<!--[^]{0,4096}?-->/, ''))?.[1] ?? '';
    if (text.includes(`</${root}`))
      throw damageAt({ file, line }, `the XML is damaged: ${printable(msg.slice(0, 160))}`);
    throw damageAt(
      { file, line: lineAt(text.trimEnd().length) },
      'the XML stops before its closing tag: it is cut short',
    );
  }
  const parser = new library.XMLParser({
    preserveOrder: true,
    ignoreAttributes: false,
    attributeNamePrefix: '',
    removeNSPrefix: true,
    parseTagValue: false,
    trimValues: false,
    processEntities: false,
    ignorePiTags: true,
    captureMetaData: true,
    cdataPropName: '#cdata',
    maxNestedTags: MAX_DEPTH,
  });
  const position = library.XMLParser.getMetaDataSymbol() as symbol;
  function adopt(nodes: readonly Parsed[], parent: Element): Element {
    for (const node of nodes) {
      const name = Object.keys(node).find((key) => key !== ':@') ?? '';
      if (name === '#text') parent.text += unescaped(String(node[name]));
      else if (name === '#cdata') parent.text += (node[name] as Parsed[]).map((part) => part['#text']).join('');
      else {
        const pairs = Object.entries((node[':@'] ?? {}) as Record<string, string>);
        const attributes = new Map(pairs.map(([key, value]) => [key, unescaped(value).trim()]));
        const line = lineAt((node[position] as { startIndex?: number } | undefined)?.startIndex ?? 0);
        const element = { file, line, name, attributes, parent, children: [], text: '' };
        parent.children.push(adopt(node[name] as Parsed[], element));
      }
    }
    return parent;
  }
  let nodes: Parsed[];
  try {
    nodes = parser.parse(text) as Parsed[];
  } catch (error) {
    throw new UserError(`${file} cannot be read as XML: ${printable(causeOf(error).slice(0, 160))}`);
  }
  const document = { file, line: 1, name: '', attributes: new Map(), parent: undefined, children: [], text: '' };
  return adopt(nodes, document).children[0] ?? document;
}

function checkLimits(text: string, file: string): void {
  if (text.length > MAX_XML_CHARACTERS) {
    throw new UserError(`Cannot read ${file}: as XML it is larger than ${sizeText(MAX_XML_CHARACTERS)}`);
  }
  const refusal = (index: number, cause: string): UserError =>
    damageAt({ file, line: lineCounter(text)(index) }, cause);
  const entity = text.indexOf('<!ENTITY');
  if (entity >= 0)
    throw refusal(entity, 'the XML declares entities, which N42 does not use and which are not expanded');
  for (let index = text.indexOf('<'), tags = 0; index >= 0; index = text.indexOf('<', index + 1)) {
    if (++tags > MAX_TAGS) throw refusal(index, `the XML is over the limit of ${MAX_TAGS} tags`);
  }
}

/** Gives the line of each of a rising series of positions. */
function lineCounter(text: string): (index: number) => number {
  let line = 1;
  let next = text.indexOf('\n');
  return (index) => {
    for (; next >= 0 && next < index; next = text.indexOf('\n', next + 1)) line++;
    return line;
  };
}

function unescaped(text: string): string {
  return text.replace(/&(#x[\da-f]+|#\d+|\w+);/gi, (reference, name: string) => {
    const code = name.startsWith('#') ? Number(`0${name.slice(1)}`) : NaN;
    return code <= 0x10ffff ? String.fromCodePoint(code) : (ENTITIES.get(name) ?? reference);
  });
}

export function childNamed(element: Element | undefined, ...names: string[]): Element | undefined {
  return element?.children.find(({ name }) => names.includes(name));
}

export function descendantsNamed(element: Element, ...names: string[]): Element[] {
  return element.children.flatMap((child) => (names.includes(child.name) ? child : descendantsNamed(child, ...names)));
}

/** The element, then each one around it. */
export function lineageOf(element: Element | undefined): Element[] {
  return element ? [element, ...lineageOf(element.parent)] : [];
}
