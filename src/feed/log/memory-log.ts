import { randomInt } from 'node:crypto';
import { Bell } from '../../support/bell.ts';
import { forEachSliced } from '../../support/slices.ts';
import type { Fact } from '../facts.ts';
import { rememberFrom, type Entry, type EventLog, type LogStatus, type Route } from './log.ts';

export class MemoryLog implements EventLog {
  /** Random, so that no cursor from another process can name an entry here. */
  readonly #prefix = `${randomInt(2 ** 47)}-`;
  readonly #ring: Entry[] = [];
  readonly #size: number;
  /** Keys, with the second from which each is remembered. */
  readonly #seen = new Map<string, number>();
  readonly #missed = new Set<string>();
  readonly #appended = new Bell();
  #last = 0;
  #heard = 0;
  #floor = Date.now();
  #swept = false;
  #forgottenAt = 0;

  constructor(size: number) {
    this.#size = size;
  }

  status(): Promise<LogStatus> {
    return Promise.resolve({
      head: this.#idOf(this.#last),
      floor: this.#floor,
      swept: this.#swept,
    });
  }

  append(facts: readonly Fact[], route: Route, now: number): Promise<number> {
    const before = this.#last;
    if (route === 'callback') this.#heard++;
    for (const fact of facts) {
      const { key } = fact;
      const second = Math.ceil(rememberFrom(fact, now) / 1000);
      if (route === 'baseline') {
        if (!this.#swept) this.#seen.set(`b:${key}`, second);
        continue;
      }
      if (route === 'callback') this.#missed.delete(key);
      if (this.#seen.has(key) || (route !== 'callback' && this.#seen.has(`b:${key}`))) continue;
      if (route === 'check' && fact.event) this.#missed.add(key);
      this.#seen.set(key, second);
      this.#ring[this.#last++ % this.#size] = {
        id: this.#idOf(this.#last),
        floor: this.#floor,
        fact,
      };
    }
    if (this.#last > before) this.#appended.ring();
    return Promise.resolve(this.#last - before);
  }

  read(after: string, limit: number): Promise<Entry[] | null> {
    const start = after.startsWith(this.#prefix) ? Number(after.slice(this.#prefix.length)) : NaN;
    if (!(start <= this.#last && start >= this.#last - this.#size)) return Promise.resolve(null);
    const length = Math.min(limit, this.#last - start);
    return Promise.resolve(
      Array.from({ length }, (_, i) => this.#ring[(start + i) % this.#size] as Entry),
    );
  }

  async wait(after: string, ms: number): Promise<void> {
    if (after === this.#idOf(this.#last)) await this.#appended.wait(ms);
  }

  async advance(from: number, to: number, forgetBefore: number): Promise<boolean> {
    if (from !== this.#floor) return false;
    this.#floor = to;
    this.#swept = true;
    if (forgetBefore - this.#forgottenAt < 10_000) return true;
    this.#forgottenAt = forgetBefore;
    await forEachSliced(this.#seen, ([key, second]) => {
      if (second * 1000 < forgetBefore) this.#seen.delete(key);
    });
    return true;
  }

  takeTally(): Promise<{ heard: number; missed: number }> {
    const tally = { heard: this.#heard, missed: this.#missed.size };
    this.#heard = 0;
    this.#missed.clear();
    return Promise.resolve(tally);
  }

  #idOf(sequence: number): string {
    return this.#prefix + String(sequence);
  }
}
