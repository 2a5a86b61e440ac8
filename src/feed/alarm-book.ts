import { ApiError } from '../support/errors.ts';
import { Mirrored, Reading, type MirrorTiming } from '../support/mirrored.ts';
import { SortedSet } from '../support/sequence.ts';
import { forEachSliced } from '../support/slices.ts';
import { historyKey, keyAt, laterStatus, mergeReports, type PamEvent } from './event.ts';
import type { Reports } from './facts.ts';
import type { Archive } from './history/archive.ts';
import type { HistoryPage, PageRequest } from './history/pager.ts';

export const MAX_ALARMS_HELD = 100_000;

interface Slot {
  sortKey: string;
  alarm: PamEvent;
}

/**
 * Every alarm, read once and then kept current from the log. PAM can neither read an alarm by its
 * id nor list the open ones, so both would otherwise take a scan of its history.
 */
export class AlarmBook {
  readonly source: Mirrored<AlarmBook>;
  /** Cleared alarms up to this time have been dropped for room. */
  horizon: number | undefined;
  readonly #archive: Archive;
  readonly #byId = new Map<string, Slot>();
  readonly #sorted = new SortedSet<Slot>();
  #trimAt = MAX_ALARMS_HELD;

  constructor(archive: Archive, timing: MirrorTiming) {
    this.#archive = archive;
    const load = async (): Promise<AlarmBook> => {
      await forEachSliced(await archive.alarms({ since: 0 }), (alarm) => this.merge(alarm));
      return this;
    };
    this.source = new Mirrored({ name: 'alarms', every: Infinity, load }, timing);
  }

  /** Resolves once no alarm is missing for want of a load. An old copy will not do. */
  async complete(): Promise<void> {
    const reading = new Reading();
    await reading.get(this.source);
    if (reading.staleAsOf !== undefined)
      throw new ApiError('NOT_READY', "PAM's alarms could not be read again.");
  }

  get(id: string): PamEvent | undefined {
    return this.#byId.get(id)?.alarm;
  }

  merge(report: PamEvent): PamEvent {
    const held = this.#byId.get(report.id);
    const alarm = held ? mergeReports(held.alarm, report) : report;
    const slot = { sortKey: historyKey(alarm), alarm };
    if (held) this.#sorted.delete(held);
    this.#sorted.add(slot);
    this.#byId.set(report.id, slot);
    if (this.#byId.size > this.#trimAt) this.#trim();
    return slot.alarm;
  }

  page({ first, after = '', since = -Infinity, until, matches }: PageRequest): HistoryPage {
    const top = until === undefined ? '' : keyAt(until);
    const events: PamEvent[] = [];
    for (const { alarm } of this.#sorted.after(after > top ? after : top)) {
      if (alarm.time < since) break;
      if (matches(alarm) && events.push(alarm) > first) break;
    }
    return { events: events.slice(0, first), hasNextPage: events.length > first };
  }

  /** Compares the book with all of PAM's alarms, and returns what the log has never told. */
  async audit(settledBefore: number): Promise<Reports> {
    const alarms = await this.#archive.alarms({ since: 0 });
    const listed = new Set(alarms.map(({ id }) => id));
    for (const slot of this.#byId.values()) {
      if (!listed.has(slot.alarm.id) && slot.alarm.time < settledBefore) this.#drop(slot);
    }
    const dropped = ({ time, status }: PamEvent) =>
      status === 'CLEARED' && time <= (this.horizon ?? -1);
    const isAhead = ({ id, status }: PamEvent): boolean => {
      const held = this.get(id);
      return held !== undefined && laterStatus(held.status, status) !== held.status;
    };
    return {
      events: alarms.filter((alarm) => !this.#byId.has(alarm.id) && !dropped(alarm)),
      updates: alarms.filter(isAhead).map(({ id, status }) => ({ id, alarmId: id, status })),
    };
  }

  /** Drops the cleared alarms of the oldest tenth. Open alarms always stay. */
  #trim(): void {
    for (const slot of [...this.#sorted.after(undefined)].slice(MAX_ALARMS_HELD * 0.9)) {
      if (slot.alarm.status !== 'CLEARED') continue;
      this.horizon = Math.max(this.horizon ?? 0, slot.alarm.time);
      this.#drop(slot);
    }
    this.#trimAt = Math.max(MAX_ALARMS_HELD, this.#byId.size + MAX_ALARMS_HELD * 0.1);
  }

  #drop(slot: Slot): void {
    this.#byId.delete(slot.alarm.id);
    this.#sorted.delete(slot);
  }
}
