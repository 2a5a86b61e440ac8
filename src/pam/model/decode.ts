import { splitName, XmlError, XSI_NIL, XSI_TYPE } from '../xml/parser.ts';
import type { Attributes, XmlHandler } from '../xml/parser.ts';
import { TreeBuilder, walkTree, type XmlElement } from '../xml/tree.ts';
import { layoutOf, SOURCE } from './schema.ts';
import type { ComplexType, Layout, NamedField, SimpleType, Sourced } from './schema.ts';

export interface DecodeOptions {
  /** Keep each record's XML, so that a write can send back what we do not model. */
  verbatim?: boolean;
  /** Elements to drop as they stream past. */
  omit?: readonly string[];
  /** Our names for the root's children, by the names that this appliance uses. */
  aliases?: ReadonlyMap<string, string>;
  /** Told of each element (`Type/name`) and attribute (`Type/@name`) that we do not model. */
  onUnknown?: (path: string) => void;
}

interface Frame {
  type: ComplexType;
  layout: Layout;
  value: Sourced;
}

const MAX_POOLED = 4096;

/** Builds a typed value from parser events, without a tree unless one is asked for. */
export class Decoder<T> implements XmlHandler {
  /** Children of the root that we do not model. */
  readonly strangers = new Set<string>();
  readonly #type: ComplexType<T>;
  readonly #options: DecodeOptions;
  readonly #root: Sourced = {};
  readonly #frames: Frame[] = [];
  readonly #pool = new Map<string, string>();
  readonly #tree: TreeBuilder | undefined;
  #opaque: TreeBuilder | undefined;
  #leaf: NamedField | undefined;
  #text = '';
  #skipping = 0;

  constructor(type: ComplexType<T>, options: DecodeOptions = {}) {
    this.#type = type;
    this.#options = options;
    this.#tree = options.verbatim ? new TreeBuilder() : undefined;
  }

  get value(): T {
    return this.#root as T;
  }

  open(name: string, namespace: string, attributes: Attributes): void {
    this.#tree?.open(name, namespace, attributes);
    if (this.#skipping > 0 || this.#leaf) {
      this.#opaque?.open(name, namespace, attributes);
      if (this.#skipping++ === 0) this.#options.onUnknown?.(`${this.#leaf?.name ?? ''}/${name}`);
      return;
    }
    const parent = this.#frames.at(-1);
    if (!parent) {
      this.#enter(this.#type, this.#root, attributes);
      return;
    }
    const atRoot = this.#frames.length === 1;
    const field = parent.layout.elements.get((atRoot && this.#options.aliases?.get(name)) || name);
    if (!field) {
      if (atRoot) this.strangers.add(name);
      this.#options.onUnknown?.(`${parent.type.name}/${name}`);
      this.#skipping = 1;
    } else if (isNil(attributes) || this.#options.omit?.includes(name)) {
      this.#skipping = 1;
    } else if (field.type.kind === 'simple') {
      this.#leaf = field;
      this.#text = '';
    } else if (field.type.kind === 'complex') {
      const value = {};
      store(parent.value, field, value);
      this.#enter(field.type, value, attributes);
    } else {
      this.#opaque = new TreeBuilder();
      this.#opaque.open(name, namespace, attributes);
      store(parent.value, field, this.#opaque.element);
      this.#skipping = 1;
    }
  }

  text(text: string): void {
    this.#tree?.text(text);
    if (this.#skipping > 0) this.#opaque?.text(text);
    else if (this.#leaf) this.#text += text;
  }

  close(): void {
    this.#tree?.close();
    if (this.#skipping > 0) {
      this.#opaque?.close();
      if (--this.#skipping === 0) this.#opaque = undefined;
    } else if (this.#leaf) {
      const parent = this.#frames.at(-1);
      if (parent) this.#storeText(parent.value, this.#leaf, this.#text);
      this.#leaf = undefined;
    } else {
      this.#frames.pop();
    }
  }

  #enter(type: ComplexType, value: Sourced, attributes: Attributes): void {
    const layout = layoutOf(type);
    this.#frames.push({ type, layout, value });
    for (const name in attributes) {
      const text = attributes[name] ?? '';
      const field = layout.attributes.get(name);
      if (field) this.#storeText(value, field, text);
      else if (name === XSI_TYPE && type.subtypes) value.xsiType = this.#own(splitName(text).name);
      else if (type.openAttributes?.test(name)) value[name] = this.#own(text);
      else this.#options.onUnknown?.(`${type.name}/@${name}`);
    }
    if (this.#tree) value[SOURCE] = { element: this.#tree.element, decoded: value };
  }

  #storeText(target: Sourced, field: NamedField, text: string): void {
    const type = field.type as SimpleType;
    const value = type.xsd === 'string' ? this.#own(text) : type.parse(text);
    if (value !== undefined) store(target, field, value);
    else if (text.trim()) throw new XmlError(`${field.name} is not ${type.expected}`);
  }

  /**
   * The parser's strings are views into its whole input chunk and would keep it alive. This
   * copies them out, and shares one copy between the records that repeat a value.
   */
  #own(text: string): string {
    let owned = this.#pool.get(text);
    if (owned === undefined) {
      owned = text.length < 13 ? text : Buffer.from(text).toString();
      if (this.#pool.size >= MAX_POOLED) this.#pool.clear();
      this.#pool.set(owned, owned);
    }
    return owned;
  }
}

const isNil = (attributes: Attributes): boolean =>
  attributes[XSI_NIL] === 'true' || attributes[XSI_NIL] === '1';

function store(target: Sourced, { name, form }: NamedField, value: unknown): void {
  const list = form === 'repeated' ? (target[name] as unknown[] | undefined) : undefined;
  if (list) list.push(value);
  else target[name] = form === 'repeated' ? [value] : value;
}

export function decodeElement<T>(
  type: ComplexType<T>,
  element: XmlElement,
  options?: DecodeOptions,
): T {
  const decoder = new Decoder(type, options);
  walkTree(element, decoder);
  return decoder.value;
}
