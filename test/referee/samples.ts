/** Cisco's samples, and the facts in a piece of XML or in a value, in a form that can be compared. */
import { readdirSync, readFileSync } from 'node:fs';
import { operationOf, type OperationName } from '../../src/pam/model/operations.ts';
import { layoutOf } from '../../src/pam/model/schema.ts';
import { splitName } from '../../src/pam/xml/parser.ts';
import { parse, XSI, type Node } from '../pam/xml.ts';
import { sharedPath } from './shared.ts';

const XSI_TYPE = `{${XSI}}type`;
const local = (name: string) => name.replace(/.*}/, '');

export const sample = (name: string, kind: 'request' | 'response') =>
  readFileSync(sharedPath(`samples/${name}.${kind}.xml`), 'utf8');

export const sampled = (kind: 'request' | 'response') =>
  readdirSync(sharedPath('samples'))
    .filter((file) => file.endsWith(`.${kind}.xml`))
    .map((file) => file.split('.')[0]);

/** One line for each attribute, text and empty element, with its path. It knows nothing of the model. */
export function factsOfXml(node: Node, path = ''): string[] {
  const counts = new Map<string, number>();
  const facts = [
    ...Object.entries(node.attributes).map(([name, text]) =>
      name === XSI_TYPE ? `${path}/xsiType[0]=${local(text)}` : `${path}/${name}[0]=${text}`,
    ),
    ...node.children.flatMap((child) => {
      const index = counts.get(child.tag) ?? 0;
      counts.set(child.tag, index + 1);
      return factsOfXml(child, `${path}/${local(child.tag)}[${index}]`);
    }),
  ];
  return facts.length === 0 || node.text.trim()
    ? [...facts, `${path}=${node.text}`].sort()
    : facts.sort();
}

export function factsOfValue(value: unknown, path = ''): string[] {
  if (typeof value !== 'object') return [`${path}=${value}`];
  const facts = Object.entries(value).flatMap(([name, items]) =>
    [items].flat().flatMap((item, index) => factsOfValue(item, `${path}/${name}[${index}]`)),
  );
  return facts.length === 0 ? [`${path}=`] : facts.sort();
}

/**
 * A sample request as a caller would write it: plain numbers, booleans, strings and lists. It is
 * made without the client's decoder, and keeps no namespace, order or source XML.
 */
export function argumentsOf(name: OperationName) {
  const request = parse(sample(name, 'request'));
  const children = request.children.filter((child) => !('token' in child.attributes));
  return typed(operationOf(name).request, { ...request, children });
}

function typed(type, node: Node) {
  if (type.kind === 'opaque') return tree(node);
  if (type.kind === 'simple') {
    const candidates = [node.text, Number(node.text), { true: true, false: false }[node.text]];
    return candidates.find((candidate) => type.accepts(candidate));
  }
  const { attributes, elements } = layoutOf(type);
  const value = {};
  for (const [name, text] of Object.entries(node.attributes)) {
    if (name === XSI_TYPE) value['xsiType'] = local(text);
    else value[name] = typed(attributes.get(name).type, { ...node, text });
  }
  for (const child of node.children) {
    const { name, form, type: inner } = elements.get(local(child.tag));
    const item = typed(inner, child);
    value[name] = form === 'repeated' ? [...(value[name] ?? []), item] : item;
  }
  return Object.fromEntries(Object.entries(value).reverse());
}

const tree = ({ tag, attributes, text, children }: Node) => ({
  ...splitName(tag),
  attributes,
  children: [text, ...children.map(tree)],
});
