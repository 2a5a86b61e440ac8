import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createGzip, gzipSync } from 'node:zlib';

const XML = 'text/xml;charset=UTF-8';

/** Writes one HTTP response, well or badly. */
export class Responder {
  readonly #response: ServerResponse;
  readonly #gzip: boolean;
  readonly #now: () => number;

  constructor(response: ServerResponse, gzip: boolean, now: () => number) {
    this.#response = response;
    this.#gzip = gzip && /\bgzip\b/.test(response.req.headers['accept-encoding'] ?? '');
    this.#now = now;
  }

  send(status: number, text: string, contentType = XML): void {
    const body = this.#encode(text);
    this.#head(status, contentType, body.length);
    this.#response.end(body);
  }

  page(status: number, title: string): void {
    this.send(status, `<html><body><h1>${title}</h1></body></html>`, 'text/html');
  }

  /** Takes each chunk only when the client is ready for it, and lets other calls in between. */
  async stream(chunks: IterableIterator<string, void>): Promise<void> {
    const [first, second] = [chunks.next(), chunks.next()];
    if (first.done || second.done) {
      this.send(200, first.value ?? '');
      return;
    }
    async function* paced(start: string): AsyncGenerator<string> {
      yield start;
      for (const chunk of chunks) {
        yield chunk;
        await nextTurn();
      }
    }
    const body = paced(first.value + second.value);
    this.#head(200, XML);
    const sent = this.#gzip
      ? pipeline(body, createGzip(), this.#response)
      : pipeline(body, this.#response);
    // The status has gone out, so a failure can only cut the reply off, which `pipeline` has done.
    await sent.catch(() => undefined);
  }

  /** Promises the whole text, and closes the connection halfway through it. */
  cutOff(text: string): void {
    const body = this.#encode(text);
    this.#head(200, XML, body.length);
    this.#response.write(body.subarray(0, body.length >> 1), () => this.drop());
  }

  drop(): void {
    this.#response.destroy();
  }

  /** Says nothing until the client gives up. */
  async hang(): Promise<void> {
    if (this.#response.destroyed) return;
    await new Promise((resolve) => this.#response.once('close', resolve));
  }

  #encode(text: string): Buffer {
    return this.#gzip ? gzipSync(text) : Buffer.from(text);
  }

  #head(status: number, contentType: string, length?: number): void {
    this.#response.writeHead(status, {
      'Content-Type': contentType,
      Date: new Date(this.#now()).toUTCString(),
      ...(length !== undefined && { 'Content-Length': length }),
      ...(this.#gzip && { 'Content-Encoding': 'gzip' }),
    });
  }
}
