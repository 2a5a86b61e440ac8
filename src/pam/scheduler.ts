import { ApiError } from '../support/errors.ts';
import { urgently } from '../support/slices.ts';

/** Most urgent first. */
const PRIORITIES = ['command', 'feed', 'foreground', 'background'] as const;
export type Priority = (typeof PRIORITIES)[number];

export const MAX_QUEUED_CALLS = 10_000;

/** A call's place in the queue. A more urgent caller who shares the call can promote it. */
export interface Ticket {
  priority: Priority;
  /** Set while the call waits. */
  start?: () => void;
}

/**
 * Caps concurrent calls. One slot is kept for door commands, and background work takes at most
 * half, so neither a command nor a query waits for a bulk load to end.
 */
export class Scheduler {
  readonly #queues: Record<Priority, Set<Ticket>> = {
    command: new Set(),
    feed: new Set(),
    foreground: new Set(),
    background: new Set(),
  };
  readonly #slots: number;
  readonly #timeoutMs: number;
  #running = 0;
  #runningCommands = 0;
  #runningBackground = 0;

  constructor(slots: number, timeoutMs: number) {
    this.#slots = slots;
    this.#timeoutMs = timeoutMs;
  }

  get queued(): number {
    return PRIORITIES.reduce((sum, priority) => sum + this.#queues[priority].size, 0);
  }

  async run<T>(ticket: Ticket, call: () => Promise<T>): Promise<T> {
    const priority = await this.#wait(ticket);
    try {
      return await (priority === 'command' ? urgently(call) : call());
    } finally {
      this.#count(priority, -1);
      this.#dispatch();
    }
  }

  promote(ticket: Ticket, priority: Priority): void {
    if (PRIORITIES.indexOf(priority) >= PRIORITIES.indexOf(ticket.priority)) return;
    if (this.#queues[ticket.priority].delete(ticket)) this.#queues[priority].add(ticket);
    ticket.priority = priority;
    this.#dispatch();
  }

  #wait(ticket: Ticket): Promise<Priority> {
    if (this.#queues[ticket.priority].size >= MAX_QUEUED_CALLS) {
      throw new ApiError('LIMIT_EXCEEDED', `${MAX_QUEUED_CALLS} calls already wait for PAM.`);
    }
    // A door must not open long after whoever asked has walked away.
    const patience = this.#timeoutMs * (ticket.priority === 'command' ? 1 : 6);
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        this.#queues[ticket.priority].delete(ticket);
        reject(
          new ApiError('PAM_UNAVAILABLE', `PAM is busy: a call waited ${patience} ms unsent.`),
        );
      }, patience);
      ticket.start = () => {
        clearTimeout(timer);
        resolve(ticket.priority);
      };
      this.#queues[ticket.priority].add(ticket);
      this.#dispatch();
    });
  }

  #dispatch(): void {
    for (const priority of PRIORITIES) {
      for (const ticket of this.#queues[priority]) {
        if (!this.#hasRoom(priority)) break;
        this.#queues[priority].delete(ticket);
        this.#count(priority, 1);
        ticket.start?.();
      }
    }
  }

  #hasRoom(priority: Priority): boolean {
    if (this.#running >= this.#slots) return false;
    if (priority === 'command') return true;
    if (this.#running - this.#runningCommands >= Math.max(1, this.#slots - 1)) return false;
    return priority !== 'background' || this.#runningBackground < Math.max(1, this.#slots >> 1);
  }

  #count(priority: Priority, change: number): void {
    this.#running += change;
    if (priority === 'command') this.#runningCommands += change;
    if (priority === 'background') this.#runningBackground += change;
  }
}
