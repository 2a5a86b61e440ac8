/** The package's exports. The simulator is `pam-subgraph/simulator`. */
import * as server from './server/index.ts';

export { SCOPES, SettingsError, subgraphSdl } from './server/index.ts';
export { ERROR_CODES, type ErrorCode } from './support/errors.ts';

export interface Subgraph {
  /** The GraphQL endpoint, for HTTP and, as `ws:`, for WebSockets. */
  url: string;
  /** Finishes the requests in flight, closes sockets, unregisters and logs out. */
  close: () => Promise<void>;
}

/** Starts the subgraph in this process. The settings have the names and text of `serve`'s. */
export async function startSubgraph(settings: Partial<Record<string, string>>): Promise<Subgraph> {
  const { url, close } = await server.startSubgraph(server.readSettings(settings));
  return { url, close };
}
