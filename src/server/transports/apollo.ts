import {
  ApolloServer,
  HeaderMap,
  type ApolloServerPlugin,
  type GraphQLResponse,
} from '@apollo/server';
import * as disabled from '@apollo/server/plugin/disabled';
import { GraphQLError, OperationTypeNode, type ExecutionResult } from 'graphql';
import { MAX_TOKENS, type Caller } from '../../graph/index.ts';
import type { ApiError } from '../../support/errors.ts';
import type { Logger } from '../../support/logger.ts';
import type { Engine, OperationRequest, Refused } from '../execution/engine.ts';
import { syntaxError } from '../execution/errors.ts';
import type { RouterCallbacks } from './router-callbacks.ts';

export interface HttpContext {
  caller: Caller | ApiError;
  fresh: boolean;
}

const STATUSES: Partial<Record<string, number>> = {
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  NOT_READY: 503,
  PAM_UNAVAILABLE: 503,
};

function reply({ errors, data, extensions }: ExecutionResult, status = 200): GraphQLResponse {
  const headers = new HeaderMap(status === 401 ? [['www-authenticate', 'Bearer']] : []);
  const singleResult = { errors: errors?.map((error) => error.toJSON()), data, extensions };
  return { http: { status, headers }, body: { kind: 'single', singleResult } };
}

const refuse = (refused: Refused): GraphQLResponse =>
  reply(refused, STATUSES[String(refused.errors[0]?.extensions.code)] ?? 400);

/** Apollo Server speaks GraphQL over HTTP and prevents CSRF. The engine validates and executes. */
export function createApolloServer(
  engine: Engine,
  callbacks: RouterCallbacks,
  logger: Logger,
): ApolloServer<HttpContext> {
  const run = async (
    request: OperationRequest,
    subscription: unknown,
  ): Promise<GraphQLResponse> => {
    const admitted = engine.admit(request);
    if ('errors' in admitted) return refuse(admitted);
    if (admitted.plan.operation.operation !== OperationTypeNode.SUBSCRIPTION)
      return reply(await engine.execute(admitted));
    const refused = await callbacks.open({ ...admitted, fresh: false }, subscription);
    return refused ? refuse(refused) : reply({ data: null });
  };

  const execution: ApolloServerPlugin<HttpContext> = {
    requestDidStart: () =>
      Promise.resolve({
        responseForOperation({ source, document, request, contextValue: { caller, fresh } }) {
          const { operationName, variables = {}, extensions } = request;
          return run(
            { source, document, operationName, variables, caller, fresh },
            extensions?.subscription,
          );
        },
        // Only for what Apollo refuses before the engine sees it, such as a mutation sent by GET.
        didEncounterErrors({
          document,
          request: { operationName, variables = {} },
          contextValue: { caller },
        }) {
          if (document)
            engine.auditRefusal({ document, operationName, variables, caller }, 'BAD_REQUEST');
          return Promise.resolve();
        },
      }),
  };

  return new ApolloServer<HttpContext>({
    schema: engine.schema,
    dangerouslyDisableValidation: true,
    parseOptions: { maxLexicalTokens: MAX_TOKENS },
    csrfPrevention: true,
    persistedQueries: false,
    introspection: true,
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    logger,
    // The default appends a line break, which copies the whole reply.
    stringifyResult: (result) => JSON.stringify(result),
    formatError: (formatted, error) =>
      formatted.extensions?.code === 'GRAPHQL_PARSE_FAILED' && error instanceof GraphQLError
        ? syntaxError(error).toJSON()
        : formatted,
    plugins: [
      execution,
      disabled.ApolloServerPluginCacheControlDisabled(),
      disabled.ApolloServerPluginInlineTraceDisabled(),
      disabled.ApolloServerPluginLandingPageDisabled(),
      disabled.ApolloServerPluginSchemaReportingDisabled(),
      disabled.ApolloServerPluginUsageReportingDisabled(),
    ],
  });
}
