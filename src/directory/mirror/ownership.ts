import type { CallOptions, PamClient } from '../../pam/index.ts';
import { forEachSliced, within } from '../../support/async.ts';
import { ApiError } from '../../support/errors.ts';
import type { Badge, Person } from '../records.ts';
import type { BadgeTable } from './badge-table.ts';
import { readBadgeRefs, readHolder } from './lookups.ts';
import type { PersonTable } from './person-table.ts';
import { nextStamp } from './stamp.ts';

/** Assumption REASSIGNMENT_IS_SILENT: so this many persons' badges are read again each interval. */
export const RECHECKS_PER_INTERVAL = 10;
const COMPLETION_WAIT_MS = 10_000;
const WORKERS = 16;
const BACKGROUND = { priority: 'background' } as const;

/** Who holds which badge. PAM tells that one record a call, so it fills in the background. */
export class Ownership {
  readonly #pam: PamClient;
  readonly #persons: PersonTable;
  readonly #badges: BadgeTable;
  /** Badges whose holder may have changed. */
  readonly #doubts = new Set<Badge>();
  #rota: Iterator<Person, undefined> | undefined;
  #filling: Promise<void> | undefined;

  constructor(pam: PamClient, persons: PersonTable, badges: BadgeTable) {
    this.#pam = pam;
    this.#persons = persons;
    this.#badges = badges;
  }

  /** Records whose link is still unknown. */
  get pending(): number {
    let count = this.#persons.unfilled.size;
    for (const badge of this.#doubts) if (badge.holder === undefined) count++;
    return count;
  }

  doubt(badge: Badge): void {
    this.#doubts.add(badge);
  }

  /** The badge is no longer with its holder, and we do not know where it went. */
  orphan(badge: Badge, readAt: number): void {
    this.#badges.setHolder(badge, undefined, readAt);
    this.doubt(badge);
  }

  async readBadgesOf(person: Person, options?: CallOptions): Promise<readonly Badge[]> {
    const stamp = nextStamp();
    const reply = await this.#pam.call('getAllBadgesByPerson', { personId: person.id }, options);
    if (this.#persons.byId.get(person.id) !== person) return [];
    const records = (reply.badgeList?.badges ?? []).filter(({ badgeId }) => badgeId);
    const badges = records.map((record) => this.#badges.put(record, stamp));
    for (const badge of person.badges) if (!badges.includes(badge)) this.orphan(badge, stamp);
    for (const badge of badges) this.#badges.setHolder(badge, person, stamp);
    person.badgesKnown = true;
    this.#persons.unfilled.delete(person);
    return person.badges;
  }

  async readHolderOf(badge: Badge, options?: CallOptions): Promise<Person | null> {
    const stamp = nextStamp();
    const { id: badgeId, cardNumber, facilityCode } = badge;
    const record = await readHolder(this.#pam, { badgeId, cardNumber, facilityCode }, options);
    // This reply may be thinner than the person's own record, so it never replaces one.
    const holder =
      record && (this.#persons.byId.get(record.unid ?? '') ?? this.#persons.put(record, stamp));
    if (this.#badges.byId.has(badge.id)) this.#badges.setHolder(badge, holder ?? null, stamp);
    return holder ?? null;
  }

  /** One call finds every badge that was handed out or handed back. */
  async readUnassigned(): Promise<void> {
    const stamp = nextStamp();
    const unassigned = new Set((await readBadgeRefs(this.#pam, true)).map((ref) => ref.badgeId));
    const filled = this.#persons.unfilled.size === 0 && this.#rota !== undefined;
    await forEachSliced(this.#badges.byId.values(), (badge) => {
      if (unassigned.has(badge.id)) this.#badges.setHolder(badge, null, stamp);
      else if (badge.holder === null || (filled && !badge.holder)) this.orphan(badge, stamp);
    });
  }

  /** Reads every link that is unknown or in doubt. It ends at the first failure. */
  fill(): Promise<void> {
    this.#filling ??= this.#drain().finally(() => (this.#filling = undefined));
    return this.#filling;
  }

  /** Waits a little for the links to be complete, and fails if they are not. */
  async complete(): Promise<void> {
    if (this.pending > 0) await within(COMPLETION_WAIT_MS, this.fill());
    if (this.pending === 0) return;
    const progress = `${this.pending} records are left`;
    throw new ApiError(
      'NOT_READY',
      `Badge holders are still loading from PAM (${progress}). Try again.`,
    );
  }

  async recheck(): Promise<void> {
    for (let done = 0; done < Math.min(RECHECKS_PER_INTERVAL, this.#persons.byId.size); done++) {
      const person =
        this.#rota?.next().value ?? (this.#rota = this.#persons.byId.values()).next().value;
      if (person) await this.readBadgesOf(person, BACKGROUND);
    }
  }

  async #drain(): Promise<void> {
    const taken = new Set<object>();
    const unfilled = this.#persons.unfilled;
    const persons = unfilled.values();
    let failure: Error | undefined;
    const nextJob = (): Promise<unknown> | undefined => {
      for (const badge of this.#doubts) {
        if (taken.has(badge)) continue;
        taken.add(badge);
        return this.#settle(badge).finally(() => taken.delete(badge));
      }
      const person = persons.next().value;
      if (!person) return undefined;
      return this.readBadgesOf(person, BACKGROUND).catch((error: unknown) => {
        // To the back, so that one record which PAM cannot serve does not hold up the rest.
        if (unfilled.delete(person)) unfilled.add(person);
        throw error;
      });
    };
    const work = async (): Promise<void> => {
      for (let job = nextJob(); job; job = failure ? undefined : nextJob()) {
        await job.catch((error: unknown) => (failure = error as Error));
      }
    };
    await Promise.all(Array.from({ length: WORKERS }, work));
    if (failure) throw failure;
  }

  async #settle(badge: Badge): Promise<void> {
    try {
      if (this.#badges.byId.has(badge.id)) await this.readHolderOf(badge, BACKGROUND);
      this.#doubts.delete(badge);
    } catch (error) {
      if (this.#doubts.delete(badge)) this.doubt(badge);
      throw error;
    }
  }
}
