/** Values for any of the model's types, and the XML that the tests expect for them. */
import type { OperationName } from '../../src/pam/index.ts';
import { operationOf } from '../../src/pam/model/operations.ts';
import { escape } from './xml.ts';

const OTHERS = { int: -7, long: 1700000000000, boolean: true };

const fieldsOf = (type, xsiType) => ({ ...type.fields(), ...type.subtypes?.[xsiType]?.fields });

/** A value with every field set. `textAt` gives each string, by its path. */
export function filled(type, textAt: (path: string) => string, path = [], within = []) {
  if (type.kind === 'simple') {
    if (type.xsd === 'string') return textAt(path.join('.'));
    return type.accepts('1') ? '9007199254740993' : OTHERS[type.xsd];
  }
  const xsiType = within.at(-1)?.xsiType;
  const value = xsiType ? { xsiType } : {};
  for (const [name, field] of Object.entries<never>(fieldsOf(type, xsiType))) {
    const { form, type: inner } = field as { form: string; type };
    if (inner.kind === 'opaque' || within.some((outer) => outer.type === inner)) continue;
    const variants = Object.keys(inner.subtypes ?? { '': 0 }).map((subtype) =>
      filled(inner, textAt, [...path, name], [...within, { type: inner, xsiType: subtype }]),
    );
    value[name] = form === 'repeated' ? variants : variants[0];
  }
  if (type.openAttributes) value['value2'] = textAt([...path, 'value2'].join('.'));
  return value;
}

/** The attributes and the content that stand for a value. */
export function xmlOf(type, value): { attributes: string; content: string } {
  if (type.kind === 'simple') return { attributes: '', content: escape(String(value)) };
  const fields = fieldsOf(type, value.xsiType);
  let [attributes, content] = ['', ''];
  for (const [name, item] of Object.entries(value)) {
    const field = fields[name];
    if (name === 'xsiType') {
      attributes += ` xmlns:t="${type.subtypes[value.xsiType].namespace}" xsi:type="t:${item}"`;
    } else if (!field || field.form === 'attribute') {
      attributes += ` ${name}="${escape(String(item))}"`;
    } else {
      const [tag, xmlns] = field.namespace
        ? [`q:${name}`, ` xmlns:q="${field.namespace}"`]
        : [name, ''];
      for (const xml of [item].flat().map((each) => xmlOf(field.type, each))) {
        content += `<${tag}${xmlns}${xml.attributes}>${xml.content}</${tag}>`;
      }
    }
  }
  return { attributes, content };
}

export const anyRequest = (name: OperationName) => filled(operationOf(name).request, () => 'x');

export const anyReply = (name: OperationName) => {
  const { reply } = operationOf(name);
  return xmlOf(
    reply,
    filled(reply, () => 'x'),
  );
};
