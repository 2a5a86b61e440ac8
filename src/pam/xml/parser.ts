import { SaxesParser } from 'saxes';

export const XSI = 'http://www.w3.org/2001/XMLSchema-instance';
export const XSI_TYPE = `{${XSI}}type`;
export const XSI_NIL = `{${XSI}}nil`;
export const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';
export const MAX_XML_DEPTH = 64;

/** Keys are `name`, or `{namespace}name` when qualified. So is the value of `xsi:type`. */
export type Attributes = Record<string, string>;

export interface XmlHandler {
  open(name: string, namespace: string, attributes: Attributes): void;
  text(text: string): void;
  close(): void;
}

/** The bytes are not XML that we accept. The message never quotes the document's values. */
export class XmlError extends Error {
  override readonly name = 'XmlError';
  readonly overLimit: boolean;

  constructor(message: string, overLimit = false) {
    super(message);
    this.overLimit = overLimit;
  }
}

type Scope = ReadonlyMap<string, string>;
const ROOT_SCOPE: Scope = new Map([['xml', XML_NAMESPACE]]);

/**
 * A streaming parser that refuses DOCTYPEs and deep nesting. It resolves namespaces itself:
 * most of PAM's elements have none, and saxes' own resolution costs as much as its parsing.
 */
export class XmlParser {
  readonly #saxes = new SaxesParser({ xmlns: false, position: false });

  constructor(handler: XmlHandler) {
    const outerScopes: Scope[] = [];
    let scope = ROOT_SCOPE;
    const onText = (text: string): void => {
      if (outerScopes.length > 0) handler.text(text);
    };
    this.#saxes.on('opentag', ({ name, attributes }) => {
      if (outerScopes.push(scope) > MAX_XML_DEPTH) {
        throw new XmlError(`the XML nests deeper than ${MAX_XML_DEPTH} elements`, true);
      }
      if (usesNamespaces(attributes)) {
        scope = declare(scope, attributes);
        attributes = qualify(scope, attributes);
      }
      const colon = name.indexOf(':');
      if (colon < 0) handler.open(name, scope.get('') ?? '', attributes);
      else handler.open(name.slice(colon + 1), resolve(scope, name.slice(0, colon)), attributes);
    });
    this.#saxes.on('closetag', () => {
      scope = outerScopes.pop() ?? ROOT_SCOPE;
      handler.close();
    });
    this.#saxes.on('text', onText);
    this.#saxes.on('cdata', onText);
    this.#saxes.on('doctype', () => {
      throw new XmlError('a DOCTYPE is not allowed');
    });
    this.#saxes.on('error', (error) => {
      throw new XmlError(`the XML is malformed (${error.message.replace(/[:.].*/s, '')})`);
    });
  }

  write(text: string): void {
    this.#saxes.write(text);
  }

  end(): void {
    this.#saxes.close();
  }
}

function usesNamespaces(attributes: Attributes): boolean {
  for (const key in attributes) if (key.includes(':') || key === 'xmlns') return true;
  return false;
}

const isDeclaration = (key: string): boolean => key === 'xmlns' || key.startsWith('xmlns:');

function declare(outer: Scope, attributes: Attributes): Scope {
  const scope = new Map(outer);
  for (const key in attributes) {
    if (isDeclaration(key)) scope.set(key.slice('xmlns:'.length), attributes[key] ?? '');
  }
  return scope;
}

function qualify(scope: Scope, attributes: Attributes): Attributes {
  const qualified = Object.create(null) as Attributes;
  for (const key in attributes) {
    if (isDeclaration(key)) continue;
    const value = attributes[key] ?? '';
    const name = key.includes(':') ? expand(scope, key) : key;
    qualified[name] = name === XSI_TYPE ? expand(scope, value.trim()) : value;
  }
  return qualified;
}

function expand(scope: Scope, qname: string): string {
  const colon = qname.indexOf(':');
  const namespace = colon < 0 ? scope.get('') : resolve(scope, qname.slice(0, colon));
  return namespace ? `{${namespace}}${qname.slice(colon + 1)}` : qname;
}

function resolve(scope: Scope, prefix: string): string {
  const namespace = scope.get(prefix);
  if (!namespace) throw new XmlError('the XML uses a namespace prefix that it does not declare');
  return namespace;
}

/** Splits `{namespace}name`. */
export function splitName(expanded: string): { namespace: string; name: string } {
  const brace = expanded.lastIndexOf('}');
  return { namespace: expanded.slice(1, Math.max(brace, 1)), name: expanded.slice(brace + 1) };
}
