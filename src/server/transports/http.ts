import type { IncomingMessage } from 'node:http';
import type { ApolloServer } from '@apollo/server';
import { expressMiddleware } from '@as-integrations/express5';
import cors from 'cors';
import express, { type ErrorRequestHandler, type Express, type Response } from 'express';
import type { Registry } from 'prom-client';
import type { Logger } from '../../support/logger.ts';
import type { Authenticate } from '../auth.ts';
import type { Settings } from '../settings/settings.ts';
import type { HttpContext } from './apollo.ts';
import { graphiqlPage, type GraphiqlTab } from './graphiql.ts';

/** Of a request's body, and of a WebSocket message. A picture of the largest size fits. */
export const MAX_BODY_BYTES = 2 * 1024 * 1024;

export interface HttpParts {
  settings: Settings;
  apollo: ApolloServer<HttpContext>;
  authenticate: Authenticate;
  objection: (request: IncomingMessage) => string | undefined;
  readiness: () => { ready: boolean };
  registry: Registry;
  logger: Logger;
  graphiqlTabs?: readonly GraphiqlTab[];
  /** A folder of files to serve at the root. */
  staticFiles?: string;
}

function refuse(response: Response, status: number, code: string, message: string): void {
  response.status(status).json({ errors: [{ message, extensions: { code } }] });
}

export function createApp(parts: HttpParts): Express {
  const { settings, apollo, authenticate, objection, readiness, registry, logger } = parts;
  const app = express().disable('x-powered-by').disable('etag');

  app.use((request, response, next) => {
    response.setHeader('Cache-Control', 'no-store');
    response.setHeader('X-Content-Type-Options', 'nosniff');
    response.setHeader('X-Frame-Options', 'DENY');
    const problem = objection(request);
    if (problem) refuse(response, 403, 'FORBIDDEN', problem);
    else next();
  });

  let page: Promise<string> | undefined;
  app.get('/graphql', async (request, response, next) => {
    if (!settings.GRAPHIQL || request.headers.accept?.startsWith('text/html') !== true) next();
    else response.type('html').send(await (page ??= graphiqlPage(parts.graphiqlTabs)));
  });
  if (settings.CORS_ORIGINS.length > 0)
    app.use('/graphql', cors({ origin: settings.CORS_ORIGINS, maxAge: 600 }));
  app.all(
    '/graphql',
    express.json({ limit: MAX_BODY_BYTES }),
    expressMiddleware(apollo, {
      context: async ({ req: { headers } }) => ({
        caller: await authenticate(headers.authorization),
        fresh: /\bno-cache\b/i.test(headers['cache-control'] ?? ''),
      }),
    }),
  );

  app.get('/healthz', (_, response) => response.json({ alive: true }));
  app.get('/readyz', (_, response) => {
    const state = readiness();
    response.status(state.ready ? 200 : 503).json(state);
  });
  app.get('/metrics', async (_, response) =>
    response.type(registry.contentType).send(await registry.metrics()),
  );
  if (parts.staticFiles) app.use(express.static(parts.staticFiles));
  app.use((_, response) =>
    refuse(response, 404, 'NOT_FOUND', 'There is nothing here. GraphQL is at /graphql.'),
  );

  // The body parser's own messages quote the body.
  const onError: ErrorRequestHandler = (error: Error & { status?: number }, _, response, next) => {
    const { status = 500 } = error;
    if (response.headersSent) next(error);
    else if (status === 413)
      refuse(response, 413, 'LIMIT_EXCEEDED', `The body is larger than ${MAX_BODY_BYTES} bytes.`);
    else if (status < 500)
      refuse(
        response,
        status,
        'BAD_REQUEST',
        'The request cannot be read. A body must be JSON in UTF-8.',
      );
    else {
      logger.error({ stack: error.stack }, 'A request failed unexpectedly');
      refuse(response, 500, 'INTERNAL_SERVER_ERROR', 'Unexpected error.');
    }
  };
  return app.use(onError);
}
