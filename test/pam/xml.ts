/** XML for the tests, read with saxes' own namespace handling and none of the client's code. */
import { SaxesParser } from 'saxes';

export const ACWS = 'http://cisco.com/physec/acws/';
export const SOAP = 'http://schemas.xmlsoap.org/soap/envelope/';
export const XSI = 'http://www.w3.org/2001/XMLSchema-instance';
export const WSA = 'http://www.w3.org/2005/08/addressing';

/** Names are `name` or `{namespace}name`, and so is the value of `xsi:type`. */
export interface Node {
  tag: string;
  attributes: Record<string, string>;
  text: string;
  children: Node[];
}

const expanded = (uri: string | undefined, local: string) => (uri ? `{${uri}}${local}` : local);

export function parse(xml: string): Node {
  const parser = new SaxesParser({ xmlns: true });
  const open: Node[] = [{ tag: '', attributes: {}, text: '', children: [] }];
  parser.on('opentag', (tag) => {
    const attributes: Node['attributes'] = {};
    for (const { prefix, name, uri, local, value } of Object.values(tag.attributes)) {
      if (prefix === 'xmlns' || name === 'xmlns') continue;
      const [type, typePrefix = ''] = value.split(':').reverse();
      attributes[expanded(uri, local)] =
        uri === XSI && local === 'type' ? expanded(parser.resolve(typePrefix), type) : value;
    }
    const node = { tag: expanded(tag.uri, tag.local), attributes, text: '', children: [] };
    open.at(-1).children.push(node);
    open.push(node);
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', (text) => (open.at(-1).text += text));
  parser.on('cdata', (text) => (open.at(-1).text += text));
  parser.write(xml).close();
  return open[0].children[0];
}

export const child = (node: Node, tag: string) => node.children.find((each) => each.tag === tag);
export const tags = (node: Node) => node.children.map((each) => each.tag);
export const texts = (node: Node) => node.children.map((each) => [each.tag, each.text]);

export const envelope = (body: string) =>
  `<soap:Envelope xmlns:soap="${SOAP}"><soap:Body>${body}</soap:Body></soap:Envelope>`;

/** The prefixes `p` and `xsi` are declared for `content`. */
export const message = (root: string, content = '', attributes = '') =>
  `<p:${root} xmlns:p="${ACWS}" xmlns:xsi="${XSI}" ${attributes}>${content}</p:${root}>`;

export const fault = (reason: string, detail = '') =>
  `<soap:Fault><faultcode>soap:Server</faultcode><faultstring>${reason}</faultstring>` +
  `${detail && `<detail>${detail}</detail>`}</soap:Fault>`;

export const codeDetail = (code: string) =>
  `<p:AcWsFault xmlns:p="${ACWS}"><majorCode>${code}</majorCode></p:AcWsFault>`;

export const escape = (text: string) =>
  text.replace(/[&<>"\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);

export async function* chunks(bytes: Buffer | string, size = Infinity) {
  const buffer = Buffer.from(bytes);
  for (let at = 0; at < buffer.length; at += size) yield buffer.subarray(at, at + size);
}
