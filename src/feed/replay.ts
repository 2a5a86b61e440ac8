import { ApiError } from '../support/errors.ts';
import type { AlarmBook } from './alarm-book.ts';
import type { Cursor } from './cursor.ts';
import { isCountOnly } from './facts.ts';
import { CLOCK_SLACK_MS, type Archive, type Slice, type Span } from './history/archive.ts';
import type { Intake } from './intake.ts';
import type { FeedOptions } from './options.ts';
import { noticesOf, type Notice, type Tail } from './tail.ts';

/** A slice of history, and the place in the log from which nothing that it lacks is missed. */
type Joined = Slice & { seam: Cursor };

/** How far ahead another replica's clock may be. */
const FUTURE_MS = 300_000;

const expired = (reason: string): ApiError =>
  new ApiError(
    'CURSOR_EXPIRED',
    `${reason} Query what you need again, and subscribe after feed.cursor.`,
  );

const pruned = (): ApiError => expired('PAM has pruned its history as far as the cursor.');

/** Serves, from PAM's history, a cursor that the log no longer holds. */
export class Replayer {
  readonly #options: FeedOptions;
  readonly #archive: Archive;
  readonly #book: AlarmBook;
  readonly #intake: Intake;
  readonly #tail: Tail;
  readonly #underWay = new Map<string, Promise<Joined>>();

  constructor(options: FeedOptions, archive: Archive, book: AlarmBook, intake: Intake, tail: Tail) {
    this.#options = options;
    this.#archive = archive;
    this.#book = book;
    this.#intake = intake;
    this.#tail = tail;
  }

  /** Yields everything that may follow the cursor, and returns where to go on in the log. */
  async *replay({ floor, anchor }: Cursor): AsyncGenerator<Notice[], Cursor> {
    const { log, lookbackMs, retentionMs } = this.#options;
    if (Date.now() - floor > retentionMs)
      throw expired('The cursor is older than FEED_RETENTION_MS.');
    if (floor - Date.now() > FUTURE_MS) throw expired('The cursor is from the future.');
    // Until its first sweep the log may still set aside events that this replay has not seen.
    if (!(await log.status()).swept) throw new ApiError('NOT_READY', 'The event log is starting.');
    await this.#book.complete();

    const start = this.#archive.pamTime(floor) - lookbackMs - CLOCK_SLACK_MS;
    // Rounded, so that the clients who come back together after a restart share the first calls.
    const since = start - (start % this.#archive.grainMs);
    if (anchor !== undefined && anchor < since) await this.#requireEventAt(anchor);
    let unseenAnchor = anchor !== undefined && anchor >= since ? anchor : undefined;
    let seam: Cursor | undefined;
    const read = async (span: Span): Promise<Slice> => {
      const slice = await (seam ? this.#read(span) : this.#shared(span));
      seam ??= slice.seam;
      return slice;
    };
    for await (const slice of this.#archive.scan(since, read)) {
      if (slice.failure) throw slice.failure;
      if (unseenAnchor !== undefined) {
        const limit = unseenAnchor;
        if (slice.events.some(({ time }) => time <= limit)) unseenAnchor = undefined;
        else if ((slice.until ?? Infinity) >= limit) throw pruned();
      }
      const reached = Math.max(floor, slice.since - this.#archive.pamTime(0));
      const entries = this.#intake
        .factsOf(slice)
        .filter((fact) => !isCountOnly(fact) && (fact.event?.time ?? start) >= start)
        .map((fact) => ({ id: '', floor: reached, fact }));
      yield noticesOf(entries, anchor);
    }
    return seam ?? this.#tail.head;
  }

  /** For a cursor from a quiet spell, whose last event is older than the replay reaches. */
  async #requireEventAt(time: number): Promise<void> {
    const { events, failure } = await this.#shared({ since: time, until: time });
    if (events.length === 0) throw failure ?? pruned();
  }

  #shared(span: Span): Promise<Joined> {
    const name = JSON.stringify(span);
    const slice =
      this.#underWay.get(name) ?? this.#read(span).finally(() => this.#underWay.delete(name));
    this.#underWay.set(name, slice);
    return slice;
  }

  async #read(span: Span): Promise<Joined> {
    const seam = this.#tail.head;
    return { ...(await this.#archive.slice(span, await this.#archive.categories())), seam };
  }
}
