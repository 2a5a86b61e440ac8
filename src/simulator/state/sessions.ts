import { randomInt } from 'node:crypto';
import { Fault } from '../fault.ts';

/** The tokens that are logged in, each until it has been idle too long. */
export class Sessions {
  readonly #idleMs: number;
  readonly #onEnd: (token: string) => void;
  readonly #timers = new Map<string, NodeJS.Timeout>();

  constructor(idleMs: number, onEnd: (token: string) => void) {
    this.#idleMs = idleMs;
    this.#onEnd = onEnd;
  }

  get size(): number {
    return this.#timers.size;
  }

  open(): string {
    // Not seeded, so that a token from before a restart never fits a session after it.
    const token = String(randomInt(1e11, 1e12));
    this.#timers.set(token, setTimeout(() => this.end(token), this.#idleMs).unref());
    return token;
  }

  use(token: string): void {
    const timer = this.#timers.get(token);
    if (!timer) throw new Fault('INVALID_SECURITY_CONTEXT', 'The session is unknown or has ended.');
    timer.refresh();
  }

  end(token: string): void {
    clearTimeout(this.#timers.get(token));
    this.#timers.delete(token);
    this.#onEnd(token);
  }

  endAll(): void {
    for (const token of this.#timers.keys()) this.end(token);
  }
}
