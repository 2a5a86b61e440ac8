/** A seeded generator (sfc32). Each `stream` of one seed is independent of the others. */
export class Random {
  #a: number;
  #b = 0x9e3779b9;
  #c = 0x243f6a88;
  #counter = 1;
  readonly #bytes = Buffer.alloc(16);

  constructor(seed: number, stream: string) {
    this.#a = seed | 0;
    for (const byte of Buffer.from(stream)) this.#b = Math.imul(this.#b ^ byte, 0x01000193);
    for (let round = 0; round < 16; round++) this.#next();
  }

  /** A whole number from 0 up to, but not including, `limit`. */
  below(limit: number): number {
    return Math.floor((this.#next() / 2 ** 32) * limit);
  }

  chance(probability: number): boolean {
    return this.#next() / 2 ** 32 < probability;
  }

  pick<T>(items: readonly T[]): T | undefined {
    return items[this.below(items.length)];
  }

  /** An id as PAM makes them: 16 bytes in base64. */
  unid(): string {
    for (let offset = 0; offset < 16; offset += 4) this.#bytes.writeUInt32BE(this.#next(), offset);
    return this.#bytes.toString('base64');
  }

  #next(): number {
    const result = (this.#a + this.#b + this.#counter++) | 0;
    this.#a = this.#b ^ (this.#b >>> 9);
    this.#b = (this.#c + (this.#c << 3)) | 0;
    this.#c = (((this.#c << 21) | (this.#c >>> 11)) + result) | 0;
    return result >>> 0;
  }
}
