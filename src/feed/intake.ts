import { setImmediate as nextTurn } from 'node:timers/promises';
import type { PamClient } from '../pam/index.ts';
import type { AlarmBook } from './alarm-book.ts';
import { toFacts, type Fact, type Reports } from './facts.ts';
import type { EventLog, Route } from './log/log.ts';

const BATCH = 250;

/** The one way into the log. */
export class Intake {
  readonly #log: EventLog;
  readonly #book: AlarmBook;
  readonly #pam: PamClient;

  constructor(log: EventLog, book: AlarmBook, pam: PamClient) {
    this.#log = log;
    this.#book = book;
    this.#pam = pam;
  }

  factsOf(reports: Reports): Fact[] {
    return toFacts(reports, (id) => this.#book.get(id));
  }

  /** Returns how many facts were new. */
  take(reports: Reports, route: Route): Promise<number> {
    return this.append(this.factsOf(reports), route);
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
}
