import { setImmediate as nextTurn } from 'node:timers/promises';
import type { PamClient } from '../pam/index.ts';
import type { AlarmBook } from './alarm-book.ts';
import { isCountOnly, toFacts, type Fact, type Reports } from './facts.ts';
import type { EventLog, Route } from './log/log.ts';

const BATCH = 250;
const MAX_SUSPECTS = 10_000;

/** The one way into the log. */
export class Intake {
  readonly #log: EventLog;
  readonly #book: AlarmBook;
  readonly #pam: PamClient;
  readonly #suspects = new Set<string>();

  constructor(log: EventLog, book: AlarmBook, pam: PamClient) {
    this.#log = log;
    this.#book = book;
    this.#pam = pam;
  }

  factsOf(reports: Reports): Fact[] {
    return toFacts(reports, (id) => this.#book.get(id));
  }

  /** Returns how many facts were new. */
  async take(reports: Reports, route: Route): Promise<number> {
    const facts = this.factsOf(reports).filter(
      (fact) => route === 'callback' || this.#isSure(fact),
    );
    const added = await this.append(facts, route);
    // The next slice of a catch-up may update an alarm before the tail has read that it was raised.
    for (const { change, alarm } of facts)
      if (change === 'RAISED' && alarm && !this.#book.get(alarm.id)) this.#book.merge(alarm);
    return added;
  }

  async append(facts: readonly Fact[], route: Route): Promise<number> {
    let added = 0;
    for (let start = 0; start < facts.length; start += BATCH) {
      // Lets readers keep up, so that a long catch-up does not push them off the log.
      if (start > 0) await nextTurn();
      added += await this.#log.append(facts.slice(start, start + BATCH), route, this.#pam.now());
    }
    return added;
  }

  /**
   * A reply from history is no snapshot: a count in it can be ahead of the events beside it. So a
   * higher count is a repeat of its own only if a later sweep finds no event for it either.
   */
  #isSure(fact: Fact): boolean {
    if (!isCountOnly(fact) || this.#suspects.delete(fact.key)) return true;
    if (this.#suspects.size >= MAX_SUSPECTS) this.#suspects.clear();
    this.#suspects.add(fact.key);
    return false;
  }
}
