/** Typed GraphQL over HTTP and over a WebSocket. */
import type { FormattedExecutionResult, GraphQLFormattedError } from 'graphql';
import { createClient, type Client } from 'graphql-ws';
import type { TypedDocumentString } from './generated.ts';

const ENDPOINT = '/graphql';
const REQUEST_TIMEOUT_MS = 30_000;
const PING_MS = 10_000;

/** The subgraph answered with an error, as opposed to not answering. */
export class Refusal extends Error {
  readonly code: unknown;

  constructor(errors: readonly GraphQLFormattedError[] = []) {
    super(errors[0]?.message ?? 'The reply is empty.');
    this.code = errors[0]?.extensions?.code;
  }
}

/** An error below a root field is let through: an alarm must show even if its door cannot. */
function dataOf<Data>({ data, errors }: FormattedExecutionResult<Data, unknown>): Data {
  if (!data || Object.values(data).includes(null)) throw new Refusal(errors);
  return data;
}

/** Commands go this way too, so that a reconnecting socket can never send one twice. */
export async function request<Data, Variables>(
  document: TypedDocumentString<Data, Variables>,
  variables: Variables,
): Promise<Data> {
  const response = await fetch(ENDPOINT, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query: document.toString(), variables }),
    signal: AbortSignal.timeout(REQUEST_TIMEOUT_MS),
  });
  return dataOf((await response.json()) as FormattedExecutionResult<Data>);
}

export function connect(): Client {
  let deadline: ReturnType<typeof setTimeout> | undefined;
  const client = createClient({
    url: new URL(ENDPOINT, location.href).href.replace(/^http/, 'ws'),
    // The client's own retry would subscribe again with the first cursor, not the last.
    retryAttempts: 0,
    connectionAckWaitTimeout: PING_MS,
    keepAlive: PING_MS,
    on: {
      // A pulled cable closes nothing. Without this the light would stay green.
      ping(received) {
        if (!received) deadline = setTimeout(() => client.terminate(), PING_MS);
      },
      pong(received) {
        if (received) clearTimeout(deadline);
      },
      closed: () => clearTimeout(deadline),
    },
  });
  return client;
}

/** Calls back with each result. It settles when the stream ends, for whatever reason. */
export async function subscribe<Data, Variables extends Record<string, unknown>>(
  client: Client,
  document: TypedDocumentString<Data, Variables>,
  variables: Variables,
  onData: (data: Data) => void,
): Promise<void> {
  try {
    for await (const result of client.iterate<Data>({ query: document.toString(), variables }))
      onData(dataOf(result));
  } catch (error) {
    throw Array.isArray(error) ? new Refusal(error) : error;
  }
}
