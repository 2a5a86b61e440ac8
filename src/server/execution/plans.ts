import {
  execute,
  getOperationAST,
  GraphQLError,
  Kind,
  OperationTypeNode,
  print,
  validate,
  visit,
} from 'graphql';
import type {
  ASTNode,
  DocumentNode,
  ExecutionResult,
  GraphQLSchema,
  OperationDefinitionNode,
} from 'graphql';
import { compileQuery, isCompiledQuery } from 'graphql-jit';
import {
  checkShape,
  costTree,
  fieldsIn,
  fragmentsOf,
  type Context,
  type CostNode,
} from '../../graph/index.ts';
import type { MaybePromise } from '../../support/async.ts';
import { validationError } from './errors.ts';

export type Variables = Record<string, unknown>;

/** A valid operation, with all that can be worked out once. */
export interface Plan {
  id: number;
  document: DocumentNode;
  operation: OperationDefinitionNode;
  costs: CostNode[];
  objectWeight: number;
  /** The variable that holds the keys for `_entities`. */
  keysVariable: string | undefined;
  /** For a subscription: the variables that shape a reply, as against choosing the events. */
  replyVariables: string[];
  run(root: unknown, context: Context, variables: Variables): MaybePromise<ExecutionResult>;
}

/** The fields of one object that count as one object toward a reply's limit. */
const FIELDS_PER_OBJECT = 20;
let lastId = 0;

/** Throws an `ApiError` for a document that is over a limit. */
export function createPlan(
  schema: GraphQLSchema,
  document: DocumentNode,
  operationName: string | undefined,
): Plan | GraphQLError[] {
  const widest = checkShape(document);
  const invalid = validate(schema, document, undefined, { maxErrors: 20 });
  if (invalid.length > 0) return invalid.map((error) => validationError(error, document));
  const operation = getOperationAST(document, operationName);
  if (!operation) {
    const extensions = { code: 'OPERATION_RESOLUTION_FAILURE' };
    return [
      new GraphQLError('operationName must name one operation of the document.', { extensions }),
    ];
  }

  const interpret: Plan['run'] = (rootValue, contextValue, variableValues) =>
    execute({ schema, document, operationName, rootValue, contextValue, variableValues });
  let run: Plan['run'] | undefined;
  const compile = (): Plan['run'] => {
    // A mutation's time is PAM's, so it gains nothing from being compiled.
    if (operation.operation === OperationTypeNode.MUTATION) return interpret;
    // graphql-jit would read such a variable from Object.prototype.
    if (operation.variableDefinitions?.some(({ variable }) => variable.name.value in {}))
      return interpret;
    const compiled = compileQuery(schema, document, operationName, {
      disablingCapturingStackErrors: true,
      // The records' strings, numbers and enums have been checked as they were decoded.
      disableLeafSerialization: true,
    });
    return isCompiledQuery(compiled) ? compiled.query : interpret;
  };
  return {
    id: ++lastId,
    document,
    operation,
    costs: costTree(schema, document, operation),
    objectWeight: Math.max(1, widest / FIELDS_PER_OBJECT),
    keysVariable: operation.variableDefinitions?.find(({ type }) => print(type) === '[_Any!]!')
      ?.variable.name.value,
    replyVariables: replyVariablesOf(document, operation),
    run: (root, context, variables) => (run ??= compile())(root, context, variables),
  };
}

function replyVariablesOf(document: DocumentNode, operation: OperationDefinitionNode): string[] {
  if (operation.operation !== OperationTypeNode.SUBSCRIPTION) return [];
  const roots = fieldsIn(operation.selectionSet, fragmentsOf(document));
  const rootArguments = new Set<ASTNode>(roots.flatMap(({ field }) => field.arguments ?? []));
  const names = new Set<string>();
  visit(document, {
    enter(node) {
      if (node.kind === Kind.VARIABLE_DEFINITION || rootArguments.has(node)) return false;
      if (node.kind === Kind.VARIABLE) names.add(node.name.value);
      return undefined;
    },
  });
  return [...names];
}
