import type { wire } from '../../pam/index.ts';
import { badParameter } from '../fault.ts';
import { Notifier } from '../soap/notifier.ts';

export interface Registration {
  key: string;
  url: string;
  binding: 'soap' | 'xml';
}

export interface Interest {
  /** The token of the session with which the registration ends. */
  session: string;
  /** None means all. */
  types: string[];
  alarmsOnly: boolean;
}

interface Receiver extends Registration, Interest {
  notifier: Notifier;
  queue: wire.Event[];
  draining?: Promise<void>;
}

const FIRST_KEY = 1001;

/** Delivers events to each registration in order, and forgets one that fails once. */
export class Callbacks {
  readonly #timeoutMs: number;
  readonly #receivers = new Map<string, Receiver>();
  #nextKey = FIRST_KEY;
  #reachable = true;

  constructor(timeoutMs: number) {
    this.#timeoutMs = timeoutMs;
  }

  list(): Registration[] {
    return [...this.#receivers.values()].map(({ key, url, binding }) => ({ key, url, binding }));
  }

  register(url: string, binding: Registration['binding'], interest: Interest): string {
    if (!URL.canParse(url) || !/^https?:/i.test(url)) {
      throw badParameter('The callback address is not an HTTP URL.');
    }
    const key = String(this.#nextKey++);
    const notifier = new Notifier(new URL(url), binding === 'soap', this.#timeoutMs);
    this.#receivers.set(key, { key, url, binding, ...interest, notifier, queue: [] });
    return key;
  }

  /** Returns whether there was such a registration. Its queued events are lost. */
  drop(key: string): boolean {
    this.#receivers.get(key)?.notifier.disconnect();
    return this.#receivers.delete(key);
  }

  dropSession(token: string): void {
    for (const { key, session } of this.#receivers.values()) if (session === token) this.drop(key);
  }

  dropAll(): void {
    for (const key of this.#receivers.keys()) this.drop(key);
  }

  restart(): void {
    this.dropAll();
    this.#nextKey = FIRST_KEY;
  }

  setReachable(reachable: boolean): void {
    this.#reachable = reachable;
    if (!reachable) for (const { notifier } of this.#receivers.values()) notifier.disconnect();
  }

  publish(event: wire.Event): void {
    for (const receiver of this.#receivers.values()) {
      const { key, types, alarmsOnly, queue } = receiver;
      if (alarmsOnly && !event.isAlarm) continue;
      if (types.length > 0 && !types.includes(event.type ?? '')) continue;
      if (!this.#reachable) {
        this.drop(key);
        continue;
      }
      // A copy, since an alarm's status and count may change while it waits.
      queue.push({ ...event });
      receiver.draining ??= this.#drain(receiver);
    }
  }

  async idle(): Promise<void> {
    for (;;) {
      const busy = [...this.#receivers.values()].flatMap(({ draining }) => draining ?? []);
      if (busy.length === 0) return;
      await Promise.all(busy);
    }
  }

  async #drain(receiver: Receiver): Promise<void> {
    // By identity: after a restart, its key may belong to another registration.
    const registered = (): boolean => this.#receivers.get(receiver.key) === receiver;
    while (receiver.queue.length > 0) {
      for (const event of receiver.queue.splice(0)) {
        const delivered = this.#reachable && (await receiver.notifier.notify(event));
        if (!registered()) return;
        if (!delivered) {
          this.drop(receiver.key);
          return;
        }
      }
    }
    receiver.draining = undefined;
  }
}
