import { ApiError } from '../support/errors.ts';
import { Reading } from '../support/mirrored.ts';
import type { AlarmBook } from './alarm-book.ts';
import type { Cursor } from './cursor.ts';
import type { Archive, Slice, Span } from './history/archive.ts';
import type { Intake } from './intake.ts';
import type { FeedOptions } from './options.ts';
import { toNotice, type Notice, type Tail } from './tail.ts';

/** A slice of history, and the place in the log from which nothing that it lacks is missed. */
type Joined = Slice & { seam: Cursor };

const MINUTE_MS = 60_000;
/** How far ahead another replica's clock may be. */
const FUTURE_MS = 5 * MINUTE_MS;

const expired = (reason: string): ApiError =>
  new ApiError(
    'CURSOR_EXPIRED',
    `${reason} Query what you need again, and subscribe after feed.cursor.`,
  );

/** Serves, from PAM's history, a cursor that the log no longer holds. */
export class Replayer {
  readonly #options: FeedOptions;
  readonly #archive: Archive;
  readonly #book: AlarmBook;
  readonly #intake: Intake;
  readonly #tail: Tail;
  readonly #underWay = new Map<number, Promise<Joined>>();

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
    await new Reading().get(this.#book.source);

    const start = this.#archive.pamTime(floor) - lookbackMs;
    // Rounded, so that the clients who come back together after a restart share the first calls.
    const since = start - (start % MINUTE_MS);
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
        else if ((slice.until ?? Infinity) >= limit)
          throw expired('PAM has pruned events from after the cursor.');
      }
      const reached = Math.max(floor, slice.since - this.#archive.pamTime(0));
      yield this.#intake.factsOf(slice).map((fact) => toNotice(fact, '', reached));
    }
    return seam ?? this.#tail.head;
  }

  #shared(span: Span): Promise<Joined> {
    const slice =
      this.#underWay.get(span.since) ??
      this.#read(span).finally(() => this.#underWay.delete(span.since));
    this.#underWay.set(span.since, slice);
    return slice;
  }

  async #read(span: Span): Promise<Joined> {
    const seam = this.#tail.head;
    return { ...(await this.#archive.slice(span, await this.#archive.categories())), seam };
  }
}
