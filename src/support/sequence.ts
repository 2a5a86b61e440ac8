import sortedBtree from 'sorted-btree';
import { compareText } from './text.ts';

/** A record with a place in its list. The key is unique, and is what a page cursor holds. */
export interface Keyed {
  sortKey: string;
}

/** Records in key order, read lazily so that a first page does not cost the whole list. */
export interface Sequence<T> {
  after(key: string | undefined): Iterable<T>;
  count(): number;
}

export const sortByKey = <T extends Keyed>(records: Iterable<T>): T[] =>
  [...records].sort((a, b) => compareText(a.sortKey, b.sortKey));

/** For an array that is in key order. */
export const sequenceOf = <T extends Keyed>(records: readonly T[]): Sequence<T> => ({
  count: () => records.length,
  after(key) {
    if (key === undefined) return records;
    let [low, high] = [0, records.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((records[middle] as T).sortKey > key) high = middle;
      else low = middle + 1;
    }
    return records.slice(low);
  },
});

export const where = <T>(source: Sequence<T>, keep: (record: T) => boolean): Sequence<T> => ({
  *after(key) {
    for (const record of source.after(key)) if (keep(record)) yield record;
  },
  count() {
    let count = 0;
    for (const record of source.after(undefined)) if (keep(record)) count++;
    return count;
  },
});

// Node gives this CommonJS package's exports object as the default; bundlers unwrap it.
const BTree = (sortedBtree as Partial<typeof sortedBtree>).default ?? (sortedBtree as never);

/** A sequence that changes one record at a time. */
export class SortedSet<T extends Keyed> implements Sequence<T> {
  readonly #tree = new BTree<string, T>(undefined, compareText);

  add(record: T): void {
    this.#tree.set(record.sortKey, record);
  }

  delete(record: Keyed): void {
    this.#tree.delete(record.sortKey);
  }

  /** Do not change the set while reading it. */
  after(key: string | undefined): Iterable<T> {
    return this.#tree.values(key === undefined ? undefined : `${key}\0`);
  }

  count(): number {
    return this.#tree.size;
  }
}
