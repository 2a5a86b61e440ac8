/** What replicas share besides the event log: keys that expire, and messages to each other. */
export interface Store {
  get(key: string): Promise<string | undefined>;
  set(key: string, value: string, ttlMs: number): Promise<void>;
  /** Sets the key if it is free or holds this value already. Returns what it holds afterwards. */
  claim(key: string, value: string, ttlMs: number): Promise<string>;
  /** Deletes the key if it holds this value. */
  release(key: string, value: string): Promise<void>;
  /** Tells the other replicas, if they can be reached. */
  broadcast(message: string): Promise<void>;
  onBroadcast(listener: (message: string) => void): void;
}
