import { ApiError } from '../support/errors.ts';
import type { AlarmBook } from './alarm-book.ts';
import { eventKey, statusKey } from './facts.ts';
import { CLOCK_SLACK_MS, DOOR_CATEGORY, type Archive, type Span } from './history/archive.ts';
import type { Intake } from './intake.ts';
import type { Route } from './log/log.ts';
import type { FeedOptions } from './options.ts';

/** `doors` reads one category, `all` every one, and `deep` every one over the whole lookback. */
export type Depth = 'doors' | 'all' | 'deep';

export const SWEEP_OVERLAP_MS = 30_000;

/** Appends to the log whatever PAM's history has and the log lacks. */
export class Sweeper {
  /** When PAM last answered a sweep's call. */
  progressAt = 0;
  readonly #options: FeedOptions;
  readonly #archive: Archive;
  readonly #book: AlarmBook;
  readonly #intake: Intake;

  constructor(options: FeedOptions, archive: Archive, book: AlarmBook, intake: Intake) {
    this.#options = options;
    this.#archive = archive;
    this.#book = book;
    this.#intake = intake;
  }

  /** Returns how many facts were new. */
  async sweep(depth: Depth, route: Route, signal: AbortSignal): Promise<number> {
    const { log, lookbackMs } = this.#options;
    const archive = this.#archive;
    const every = await archive.categories();
    const status = await log.status();
    let { floor } = status;
    if (!status.swept) await this.#baseline(archive.pamTime(floor), every);

    const categories = depth === 'doors' ? [DOOR_CATEGORY] : every;
    const reach = Math.min(
      depth === 'deep' ? Infinity : SWEEP_OVERLAP_MS,
      lookbackMs + CLOCK_SLACK_MS,
    );
    let added = 0;
    let began = Date.now();
    const read = (span: Span) => {
      began = Date.now();
      return this.#read(span, categories, depth === 'deep');
    };
    for await (const slice of archive.scan(archive.pamTime(floor) - reach, read)) {
      const unknown = slice.updates.filter(({ alarmId }) => !this.#book.get(alarmId));
      added += await this.#intake.take(slice, route);
      if (slice.failure) throw slice.failure;
      // An update can be told only once its alarm is known. Events have not waited for that.
      if (unknown.length > 0) {
        await this.#book.complete();
        added += await this.#intake.take({ events: [], updates: unknown }, route);
      }
      if (depth === 'doors') continue;
      const reached = slice.until === undefined ? began : slice.until - archive.pamTime(0);
      const next = Math.max(floor, reached);
      const forgetBefore = archive.pamTime(next) - lookbackMs - 2 * SWEEP_OVERLAP_MS;
      if (!(await log.advance(floor, next, forgetBefore))) {
        throw new ApiError('NOT_READY', 'The event log changed during a sweep.');
      }
      floor = next;
      if (signal.aborted) break;
    }
    return added;
  }

  /** Notes what happened before the log began, so that no sweep takes it for news. */
  async #baseline(start: number, categories: readonly string[]): Promise<void> {
    const since = start - this.#options.lookbackMs - SWEEP_OVERLAP_MS;
    const { events, updates, failure } = await this.#read(
      { since, until: start - CLOCK_SLACK_MS },
      categories,
      true,
    );
    const keys = [
      ...events.map(({ id }) => eventKey(id)),
      ...updates.map(({ alarmId, status = '' }) => statusKey(alarmId, status)),
    ];
    await this.#intake.append(
      keys.map((key) => ({ key })),
      'baseline',
    );
    // A category that PAM refuses must not keep the others from being swept.
    if (failure instanceof ApiError && failure.code === 'PAM_UNAVAILABLE') throw failure;
  }

  #read(span: Span, categories: readonly string[], long: boolean) {
    const timeoutMs = long ? undefined : this.#options.timeoutMs;
    return this.#archive.slice(span, categories, { priority: 'feed', timeoutMs }, () => {
      this.progressAt = Date.now();
    });
  }
}
