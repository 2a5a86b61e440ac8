/**
 * XML that the model does not know rides on a record as its `SOURCE`. Here the source holds only
 * that XML, so the encoder writes every known field afresh and a test may change one in place.
 */
import { layoutOf, SOURCE, type ComplexType, type Sourced } from '../../pam/model/schema.ts';
import { XSI_TYPE, type Attributes } from '../../pam/xml/parser.ts';
import { childElements, xmlElement, type XmlElement } from '../../pam/xml/tree.ts';

/** Cuts a value that was decoded verbatim down to plain records and their unmodelled XML. */
export function keepUnmodelled(type: ComplexType, value: Sourced): void {
  const layout = layoutOf(type);
  const element = value[SOURCE]?.element ?? xmlElement('');
  const { xsiType } = value;
  const knownSubtype = typeof xsiType === 'string' && Object.hasOwn(type.subtypes ?? {}, xsiType);
  const isModelled = (name: string): boolean =>
    name === XSI_TYPE
      ? knownSubtype
      : layout.attributes.has(name) || (type.openAttributes?.test(name) ?? false);
  const attributes = Object.entries(element.attributes).filter(([name]) => !isModelled(name));
  const children = childElements(element).filter(({ name }) => !layout.elements.has(name));

  Reflect.deleteProperty(value, SOURCE);
  if (attributes.length + children.length > 0) {
    value[SOURCE] = {
      element: xmlElement('', children, Object.fromEntries(attributes)),
      // The encoder refuses a subtype that it does not know, unless it is unchanged.
      decoded: knownSubtype ? {} : { xsiType },
    };
  }
  for (const field of layout.fields) {
    if (field.type.kind !== 'complex') continue;
    const items = [value[field.name] ?? []].flat() as Sourced[];
    for (const item of items) keepUnmodelled(field.type, item);
  }
}

export function addUnmodelled(record: Sourced, attributes: Attributes, added: XmlElement[]): void {
  const { element, decoded } = record[SOURCE] ?? { element: xmlElement(''), decoded: {} };
  const children = [...element.children, ...added];
  record[SOURCE] = {
    element: xmlElement('', children, { ...element.attributes, ...attributes }),
    decoded,
  };
}

export function withoutUnmodelled(record: Sourced): Sourced {
  return record[SOURCE] ? Object.fromEntries(Object.entries(record)) : record;
}
