import { ApolloServer, type ApolloServerPlugin } from '@apollo/server';
import * as disabled from '@apollo/server/plugin/disabled';
import { GraphQLError, OperationTypeNode, type ExecutionResult } from 'graphql';
import { MAX_TOKENS, type Caller } from '../../graph/index.ts';
import type { ApiError } from '../../support/errors.ts';
import type { Logger } from '../../support/logger.ts';
import type { Engine, Refused } from '../execution/engine.ts';
import { syntaxError } from '../execution/errors.ts';
import type { RouterCallbacks } from './router-callbacks.ts';

export interface HttpContext {
  caller: Caller | ApiError;
  fresh: boolean;
  reachedEngine?: boolean;
}

const STATUSES: Partial<Record<string, number>> = {
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  NOT_READY: 503,
  PAM_UNAVAILABLE: 503,
};

function withStatus({ errors }: Refused): ExecutionResult {
  for (const { extensions } of errors) {
    const status = STATUSES[String(extensions.code)] ?? 400;
    const headers = new Map(status === 401 ? [['www-authenticate', 'Bearer']] : []);
    Object.assign(extensions, { http: { status, headers } });
  }
  return { errors };
}

/** Apollo Server speaks GraphQL over HTTP and prevents CSRF. The engine validates and executes. */
export function createApolloServer(
  engine: Engine,
  callbacks: RouterCallbacks,
  logger: Logger,
): ApolloServer<HttpContext> {
  const auditEarlyRefusals: ApolloServerPlugin<HttpContext> = {
    requestDidStart: ({ request }) =>
      Promise.resolve(
        request.http?.method === 'POST'
          ? undefined
          : {
              didEncounterErrors({ document, contextValue: { caller, reachedEngine } }) {
                const { operationName, variables = {} } = request;
                if (document && !reachedEngine)
                  engine.auditRefusal(
                    { document, operationName, variables, caller },
                    'BAD_REQUEST',
                  );
                return Promise.resolve();
              },
            },
      ),
  };

  return new ApolloServer<HttpContext>({
    // The gateway option is Apollo Server's one way to take another executor.
    gateway: {
      onSchemaLoadOrUpdate(callback) {
        callback({ apiSchema: engine.schema, coreSupergraphSdl: '' });
        return () => undefined;
      },
      stop: () => Promise.resolve(),
      load: () =>
        Promise.resolve({
          async executor({ source, document, request, context }) {
            const http = context as HttpContext;
            const { operationName, variables = {}, extensions } = request;
            http.reachedEngine = true;
            const admitted = engine.admit({
              source,
              document,
              operationName,
              variables,
              caller: http.caller,
              fresh: http.fresh,
            });
            if ('errors' in admitted) return withStatus(admitted);
            if (admitted.plan.operation.operation !== OperationTypeNode.SUBSCRIPTION)
              return engine.execute(admitted);
            const refused = await callbacks.open(
              { ...admitted, fresh: false },
              extensions?.subscription,
            );
            return refused ? withStatus(refused) : { data: null };
          },
        }),
    },
    dangerouslyDisableValidation: true,
    parseOptions: { maxLexicalTokens: MAX_TOKENS },
    csrfPrevention: true,
    persistedQueries: false,
    introspection: true,
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    logger,
    formatError: (formatted, error) =>
      formatted.extensions?.code === 'GRAPHQL_PARSE_FAILED' && error instanceof GraphQLError
        ? syntaxError(error).toJSON()
        : formatted,
    plugins: [
      auditEarlyRefusals,
      disabled.ApolloServerPluginCacheControlDisabled(),
      disabled.ApolloServerPluginInlineTraceDisabled(),
      disabled.ApolloServerPluginLandingPageDisabled(),
      disabled.ApolloServerPluginSchemaReportingDisabled(),
      disabled.ApolloServerPluginUsageReportingDisabled(),
    ],
  });
}
