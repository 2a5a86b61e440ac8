import type { Server } from 'node:http';
import { repeat } from '../support/async.ts';
import { ApiError } from '../support/errors.ts';
import { Trouble } from '../support/logger.ts';
import type { Reading } from '../support/mirrored.ts';
import { listen } from '../support/net.ts';
import { AlarmBook } from './alarm-book.ts';
import { Alarms } from './alarms.ts';
import { decodeCursor, encodeCursor } from './cursor.ts';
import { toEvent, type PamEvent } from './event.ts';
import { HealthStream, type Health } from './health-stream.ts';
import { Archive } from './history/archive.ts';
import { readPage, type HistoryPage, type PageRequest } from './history/pager.ts';
import { eventSource, type Scope } from './history/sources.ts';
import { Intake } from './intake.ts';
import { Keeper } from './keeper.ts';
import { Lead } from './lead.ts';
import { createListener } from './listener.ts';
import type { FeedOptions } from './options.ts';
import { Registration } from './registration.ts';
import { Replayer } from './replay.ts';
import type { Stream } from './stream.ts';
import { Subscription, type NoticeFilter, type Sources } from './subscription.ts';
import { Sweeper } from './sweeper.ts';
import { Tail, type Notice } from './tail.ts';

export interface ExternalEvent {
  application: string;
  type: string;
  sourceName: string;
  sourceType?: string | null;
  time?: number | null;
}

/** In sync intervals. */
const AUDIT_EVERY = 720;
export const MAX_SUBSCRIPTIONS = 20_000;

/** Events and alarms, live and past: the parts of this folder, wired together. */
export class Feed {
  readonly archive: Archive;
  readonly lead: Lead;
  readonly #options: FeedOptions;
  readonly #book: AlarmBook;
  readonly #intake: Intake;
  readonly #sources: Sources;
  readonly #streams = new Set<Stream<unknown>>();
  readonly #stop = new AbortController();
  #listener: Server | undefined;

  constructor(options: FeedOptions) {
    const { pam, log, intervalMs } = options;
    const tail = new Tail(log);
    this.#options = options;
    this.archive = new Archive(pam, options);
    this.lead = new Lead(options);
    this.#book = new AlarmBook(this.archive, options);
    this.#intake = new Intake(log, this.#book, pam);
    const replayer = new Replayer(options, this.archive, this.#book, this.#intake, tail);
    this.#sources = { tail, log, replayer, retryMs: Math.min(intervalMs, 1000) };
  }

  get health(): Health {
    return { state: this.lead.state, cursor: encodeCursor(this.#sources.tail.head) };
  }

  get subscribers(): number {
    return this.#streams.size;
  }

  /** How long ago the last full sweep began, as far as this replica has seen. */
  get lagMs(): number {
    return Date.now() - this.#sources.tail.head.floor;
  }

  /** `onEvent` is told of each event before any subscriber is. */
  async start(onEvent: (event: PamEvent) => void): Promise<void> {
    const options = this.#options;
    const { archive } = this;
    const book = this.#book;
    const registration = new Registration(
      options.pam,
      options.store,
      options.callback?.binding ?? 'soap',
    );
    const callbackUrl = await this.#listen(registration);
    await this.#sources.tail.start({
      fact({ event, alarm }) {
        if (alarm) book.merge(alarm);
        if (event) onEvent(event);
      },
      restart() {
        book.source.invalidate();
        // If this fails, whoever needs the book next loads it.
        book.source.reload().catch(() => undefined);
      },
    });
    const sweeper = new Sweeper(options, archive, book, this.#intake);
    this.lead.start(
      (onState) => new Keeper({ options, archive, sweeper, registration, callbackUrl, onState }),
    );
    void this.#maintain();
  }

  /** Ends every subscription with an error on which a client should come back. */
  endStreams(): void {
    for (const stream of this.#streams)
      stream.end(new ApiError('NOT_READY', 'The subgraph is shutting down.'));
  }

  async stop(): Promise<void> {
    this.#stop.abort();
    this.endStreams();
    await this.lead.stop();
    this.#sources.tail.stop();
    this.#listener?.close().closeAllConnections();
  }

  subscribe(after: string | null | undefined, wants: NoticeFilter): Stream<Notice> {
    const place = decodeCursor(after ?? this.health.cursor);
    return this.#track((onClose) => new Subscription(this.#sources, place, wants, onClose));
  }

  watchHealth(): Stream<Health> {
    return this.#track(
      (onClose) => new HealthStream(() => this.health, this.lead.changed, onClose),
    );
  }

  alarms(reading: Reading): Alarms {
    const { pam, lookbackMs } = this.#options;
    const isFed = () => this.lead.state !== 'DOWN';
    return new Alarms(
      { pam, lookbackMs, archive: this.archive, book: this.#book, intake: this.#intake, isFed },
      reading,
    );
  }

  async history(scope: Scope, request: PageRequest, reading: Reading): Promise<HistoryPage> {
    return readPage(
      await eventSource(this.archive, scope, reading),
      request,
      this.#options.pam.now(),
    );
  }

  async record({
    application,
    type,
    sourceName,
    sourceType,
    time,
  }: ExternalEvent): Promise<PamEvent> {
    const { pam } = this.#options;
    const event = { type, srcDeviceName: sourceName, evtTime: time ?? pam.now() };
    const request = { appName: application, event, srcDeviceType: sourceType ?? undefined };
    const { result } = await pam.call('recordExtEvent', request);
    if (!result)
      throw new ApiError('OUTCOME_UNKNOWN', 'PAM did not return the event that it was to record.');
    const recorded = toEvent({ ...event, ...result }, pam.now());
    // It may be dated further back than any sweep looks. If the log is away, it is in PAM all the same.
    await this.#intake.take({ events: [recorded], updates: [] }, 'poll').catch(() => 0);
    return recorded;
  }

  #track<T>(open: (onClose: () => void) => Stream<T>): Stream<T> {
    if (this.#stop.signal.aborted)
      throw new ApiError('NOT_READY', 'The subgraph is shutting down.');
    if (this.#streams.size >= MAX_SUBSCRIPTIONS) {
      throw new ApiError(
        'LIMIT_EXCEEDED',
        `This replica already serves ${MAX_SUBSCRIPTIONS} subscriptions.`,
      );
    }
    const stream: Stream<T> = open(() => this.#streams.delete(stream));
    this.#streams.add(stream);
    return stream;
  }

  async #listen(registration: Registration): Promise<string | undefined> {
    const { callback, pam, logger } = this.#options;
    if (!callback) return undefined;
    this.#listener = createListener({
      accepts: (secret) => registration.accepts(secret),
      take: (event) =>
        this.#intake.take({ events: [toEvent(event, pam.now())], updates: [] }, 'callback'),
      logger,
    });
    const port = await listen(this.#listener, callback.port, callback.host);
    return callback.url ?? `http://127.0.0.1:${port}`;
  }

  /** On every replica: keeps the event types current, and catches alarms that came later than any sweep looks. */
  async #maintain(): Promise<void> {
    const { intervalMs, lookbackMs, pam, logger } = this.#options;
    const { signal } = this.#stop;
    const { taxonomy } = this.archive;
    const trouble = new Trouble(logger, 'Checking the alarms');
    let auditedAt = Date.now();
    const round = async (): Promise<void> => {
      if (Date.now() - taxonomy.asOf >= taxonomy.lifeMs) await taxonomy.refresh();
      if (Date.now() - auditedAt < AUDIT_EVERY * intervalMs || !this.#book.source.held) return;
      await this.#intake.take(await this.#book.audit(pam.now() - lookbackMs), 'poll');
      auditedAt = Date.now();
    };
    await repeat(intervalMs, signal, () =>
      round().then(
        () => trouble.passed(),
        (error: unknown) => trouble.failed(error),
      ),
    );
  }
}
