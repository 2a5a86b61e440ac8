import { isDeepStrictEqual } from 'node:util';
import type { Quirks } from '../options.ts';
import type { IndexedSite, SiteBadge, SitePerson } from './site.ts';

const SEEDED_AGO_MS = 365 * 86_400_000;

/** Writes persons and badges, and remembers when each last changed. */
export class People {
  readonly #site: IndexedSite;
  readonly #quirks: Quirks;
  readonly #now: () => number;
  /** When the records that have never been modified count as created. */
  readonly #seededAt: number;
  readonly #updatedAt = new Map<string, number>();

  constructor(site: IndexedSite, quirks: Quirks, now: () => number) {
    this.#site = site;
    this.#quirks = quirks;
    this.#now = now;
    this.#seededAt = now() - SEEDED_AGO_MS;
  }

  storePerson(person: SitePerson): SitePerson {
    this.#site.persons.set(person.unid, person);
    this.#updatedAt.set(person.unid, this.#now());
    return person;
  }

  /** A `holder` of `null` takes the badge away; `undefined` leaves it where it is. */
  storeBadge(badge: SiteBadge, holder?: string | null): SiteBadge {
    const { badges, holders } = this.#site;
    const id = badge.badgeId;
    const reassigned = holder !== undefined && holder !== (holders.get(id) ?? null);
    const onlyReassigned = reassigned && isDeepStrictEqual(badges.get(id), badge);
    if (!onlyReassigned || this.#quirks.reassignMarksUpdated) this.#updatedAt.set(id, this.#now());
    badges.set(id, badge);
    if (holder === null) holders.delete(id);
    else if (holder !== undefined) holders.set(id, holder);
    return badge;
  }

  deletePerson(unid: string): void {
    for (const badge of this.badgesOf(unid)) this.storeBadge(badge, null);
    this.#site.persons.delete(unid);
  }

  deleteBadge(badgeId: string): void {
    this.#site.badges.delete(badgeId);
    this.#site.holders.delete(badgeId);
  }

  badgesOf(unid: string): SiteBadge[] {
    const { badges, holders } = this.#site;
    return holders.keysWith(unid).flatMap((badgeId) => badges.get(badgeId) ?? []);
  }

  updatedSince<T>(records: Map<string, T>, time: number): T[] {
    if (time > this.#seededAt) {
      return [...this.#updatedAt].flatMap(([id, at]) => (at >= time && records.get(id)) || []);
    }
    if (this.#quirks.updatedSinceZeroIsComplete) return [...records.values()];
    return [...records].flatMap(([id, record], index) =>
      index % 10 === 1 && !this.#updatedAt.has(id) ? [] : [record],
    );
  }
}
