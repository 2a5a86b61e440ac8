import { deepStrictEqual } from 'node:assert';
import { Agent, request } from 'node:http';
import { text } from 'node:stream/consumers';
import autocannon from 'autocannon';
import { TOKEN } from './processes.ts';

const ROUNDS = 5;
const HEADERS = { 'content-type': 'application/json', authorization: `Bearer ${TOKEN}` };
const agent = new Agent({ keepAlive: true });

export const quantile = (values, q) =>
  values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * q))];
export const median = (values) => quantile(values, 0.5);

export const post = (url, body, headers = HEADERS) =>
  new Promise((resolve, reject) =>
    request(url, { method: 'POST', headers, agent }, (response) => resolve(text(response)))
      .on('error', reject)
      .end(body),
  );

export async function query(url, operation) {
  const { data, errors } = JSON.parse(await post(url, JSON.stringify(operation)));
  if (errors) throw new Error(JSON.stringify(errors).slice(0, 500));
  return data;
}

export async function timed(work) {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

/** Requests a second on 8 connections, for a number of seconds. Any failed request fails the run. */
export async function rate(url, operation, seconds) {
  const result = await autocannon({
    url,
    method: 'POST',
    headers: HEADERS,
    body: JSON.stringify(operation),
    connections: 8,
    duration: seconds,
  });
  if (result.errors + result.non2xx > 0) throw new Error(`${url} failed requests under load`);
  return result.requests.total / result.duration;
}

/**
 * Runs two contenders in turn, and gives each one's median and the median of the rounds' ratios.
 * A shared machine changes speed for seconds at a time, so only neighbouring runs compare.
 */
export async function compare(measureA, measureB, rounds = ROUNDS) {
  const [a, b] = [[], []];
  for (let round = 0; round < rounds; round++) {
    a.push(await measureA());
    b.push(await measureB());
  }
  return { a: median(a), b: median(b), ratio: median(a.map((value, at) => value / b[at])) };
}

/** Returns the size of the answer, in KB, having checked that every URL gives the same one. */
export async function sameAnswer(urls, operation) {
  const [first, ...others] = await Promise.all(urls.map((url) => query(url, operation)));
  for (const other of others) deepStrictEqual(other, first);
  return Math.round(JSON.stringify(first).length / 1024);
}
