/**
 * A Map that can also be searched by one property of its values. The index follows `set` and
 * `delete`, so a test may change the site's Maps directly.
 */
export class IndexedMap<V> extends Map<string, V> {
  readonly #termOf: (value: V) => string | undefined;
  readonly #keys = new Map<string | undefined, string[]>();

  constructor(termOf: (value: V) => string | undefined) {
    super();
    this.#termOf = termOf;
  }

  override set(key: string, value: V): this {
    const term = this.#termOf(value);
    const keys = this.#keys.get(term);
    if (term !== undefined && !keys?.includes(key)) this.#keys.set(term, [...(keys ?? []), key]);
    return super.set(key, value);
  }

  keysWith(term: string | undefined): string[] {
    // Entries that were deleted or changed stay in the index, and are passed over here.
    return (this.#keys.get(term) ?? []).filter((key) => {
      const value = this.get(key);
      return value !== undefined && this.#termOf(value) === term;
    });
  }

  valuesWith(term: string | undefined): V[] {
    return this.keysWith(term).flatMap((key) => this.get(key) ?? []);
  }
}
