import type { Person } from '../records.ts';

const GRAM = 3;

/** Finds the few persons whose text may hold a term, by its three-letter pieces. */
export class NameIndex {
  readonly #postings = new Map<string, Person[]>();

  add(person: Person): void {
    for (const gram of gramsOf(person.searchText)) {
      const posting = this.#postings.get(gram);
      if (posting) posting.push(person);
      else this.#postings.set(gram, [person]);
    }
  }

  delete(person: Person): void {
    for (const gram of gramsOf(person.searchText)) {
      const posting = this.#postings.get(gram) ?? [];
      const index = posting.indexOf(person);
      if (index >= 0) posting.splice(index, 1);
    }
  }

  /** A superset of the matches, or `undefined` if every term is too short to look up. */
  candidates(terms: readonly string[]): readonly Person[] | undefined {
    let fewest: readonly Person[] | undefined;
    for (const gram of gramsOf(terms.join(' '))) {
      const posting = this.#postings.get(gram) ?? [];
      if (!fewest || posting.length < fewest.length) fewest = posting;
    }
    return fewest;
  }
}

function gramsOf(text: string): Set<string> {
  const grams = new Set<string>();
  for (let at = 0; at + GRAM <= text.length; at++) {
    const gram = text.slice(at, at + GRAM);
    if (!gram.includes(' ')) grams.add(gram);
  }
  return grams;
}
