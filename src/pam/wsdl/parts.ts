/**
 * Lists a message's children from the schemas that `soap` has parsed. Its own `describe()` loses
 * their namespaces, and shows a type that it cannot find as one with no children.
 */
import { isXmlName } from '../xml/writer.ts';

type Prefixes = Partial<Record<string, string>>;

/** What we use of `soap`'s parsed declarations. It puts `$` before the names of attributes. */
export interface SchemaNode {
  name?: string;
  $name?: string;
  $type?: string;
  $ref?: string;
  $base?: string;
  $form?: string;
  children?: SchemaNode[];
  xmlns?: Prefixes;
  schemaXmlns?: Prefixes;
  definitionsXmlns?: Prefixes;
}

type Kind = 'elements' | 'complexTypes' | 'groups';
export type Schemas = Partial<Record<string, Record<Kind, Partial<Record<string, SchemaNode>>>>>;

export interface Part {
  name: string;
  namespace: string;
  /** Its type has the attribute `token`. */
  holdsToken: boolean;
}

/** A declaration, and the target namespace of its schema. */
type Located = [node: SchemaNode, namespace: string];

/** Throws if a declaration that decides the list is missing. */
export function partsOf(schemas: Schemas, root: SchemaNode, rootNamespace: string): Part[] {
  const find = (kind: Kind, qname: string, [from, home]: Located): Located | undefined => {
    const [name = '', prefix] = qname.split(':').reverse();
    const namespace = prefix
      ? (from.xmlns?.[prefix] ?? from.schemaXmlns?.[prefix] ?? from.definitionsXmlns?.[prefix])
      : home;
    const node = schemas[namespace ?? '']?.[kind][name];
    return node && [node, namespace ?? ''];
  };
  const need = (kind: Kind, qname: string, from: Located): Located => {
    const found = find(kind, qname, from);
    if (!found) throw new Error(`${qname} is not declared`);
    return found;
  };

  const holdsToken = (element: Located): boolean => {
    const [{ $type, children }] = element;
    const type = $type ? find('complexTypes', $type, element)?.[0] : children?.at(-1);
    return !!type?.children?.some(({ name, $name }) => name === 'attribute' && $name === 'token');
  };

  const partOf = (element: Located): Part => {
    const [{ $ref, $form }] = element;
    const declared = $ref ? need('elements', $ref, element) : element;
    const [{ $name: name = '' }, namespace] = declared;
    if (!isXmlName(name)) throw new Error('an element has no proper name');
    const qualified = $ref !== undefined || $form === 'qualified';
    return { name, namespace: qualified ? namespace : '', holdsToken: holdsToken(declared) };
  };

  const collect = (located: Located): Part[] => {
    const [{ name, $type, $base, $ref, children = [] }, namespace] = located;
    if (name === 'attribute' || name === 'annotation') return [];
    if (name === 'group' && $ref) return collect(need('groups', $ref, located));
    const inherited = name === 'extension' ? $base : $type;
    return [
      ...(inherited ? collect(need('complexTypes', inherited, located)) : []),
      ...children.flatMap((child) =>
        child.name === 'element' ? partOf([child, namespace]) : collect([child, namespace]),
      ),
    ];
  };

  return collect([root, rootNamespace]);
}
