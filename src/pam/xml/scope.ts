/**
 * The namespace prefixes in force as a document streams past. It undoes declarations one by one,
 * since a copy of the table for each element would make many declarations cost their square.
 */
export class NamespaceScope {
  /** The namespace of an element that has no prefix. */
  default = '';
  readonly #namespaces: Map<string, string>;
  readonly #hidden: { depth: number; prefix: string; namespace: string }[] = [];

  constructor(builtIn: Record<string, string>) {
    this.#namespaces = new Map(Object.entries(builtIn));
  }

  /** The empty string if the prefix is not declared. */
  lookUp(prefix: string): string {
    return this.#namespaces.get(prefix) ?? '';
  }

  /** `depth` counts the ancestors of the element that declares it. */
  declare(depth: number, prefix: string, namespace: string): void {
    this.#hidden.push({ depth, prefix, namespace: prefix ? this.lookUp(prefix) : this.default });
    this.#bind(prefix, namespace);
  }

  leave(depth: number): void {
    for (let last = this.#hidden.at(-1); last?.depth === depth; last = this.#hidden.at(-1)) {
      this.#bind(last.prefix, last.namespace);
      this.#hidden.pop();
    }
  }

  #bind(prefix: string, namespace: string): void {
    if (prefix) this.#namespaces.set(prefix, namespace);
    else this.default = namespace;
  }
}
