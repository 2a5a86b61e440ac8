import { splitName, XML_NAMESPACE, XSI_TYPE } from './parser.ts';
import type { XmlElement } from './tree.ts';

// White space is escaped too: a parser turns a literal CR into LF, and, in an attribute, a tab or
// a line break into a space.
const ESCAPES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#9;',
  '\n': '&#10;',
  '\r': '&#13;',
};

export const escapeXml = (text: string): string =>
  text.replace(/[&<>"\t\n\r]/g, (character) => ESCAPES[character] ?? character);

/** Names are written as they are, so one from outside must pass this first. */
export const isXmlName = (name: string): boolean =>
  /^[A-Za-z_\xC0-\xD6\xD8-\xF6\xF8-\u02FF][\w.\xC0-\xD6\xD8-\xF6\xF8-\u02FF-]*$/.test(name) &&
  name !== 'xmlns';

type Prefixes = ReadonlyMap<string, string>;
const BUILT_IN: Prefixes = new Map([[XML_NAMESPACE, 'xml']]);

/** The one place where text becomes XML. The result declares every prefix that it uses. */
export function writeXml(element: XmlElement, inScope: Prefixes = BUILT_IN): string {
  let prefixes = inScope;
  let declarations = '';
  const qname = ({ namespace, name }: { namespace: string; name: string }): string => {
    if (!namespace) return name;
    let prefix = prefixes.get(namespace);
    if (!prefix) {
      prefix = `n${prefixes.size}`;
      prefixes = new Map(prefixes).set(namespace, prefix);
      declarations += ` xmlns:${prefix}="${escapeXml(namespace)}"`;
    }
    return `${prefix}:${name}`;
  };

  const tag = qname(element);
  let attributes = '';
  for (const [key, value] of Object.entries(element.attributes)) {
    const text = key === XSI_TYPE ? qname(splitName(value)) : value;
    attributes += ` ${qname(splitName(key))}="${escapeXml(text)}"`;
  }
  let content = '';
  for (const child of element.children) {
    if (typeof child !== 'string') content += writeXml(child, prefixes);
    else content += escapeXml(element.holdsName ? qname(splitName(child)) : child);
  }
  return `<${tag}${declarations}${attributes}${content ? `>${content}</${tag}>` : '/>'}`;
}
