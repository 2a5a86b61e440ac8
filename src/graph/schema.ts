import { readFileSync } from 'node:fs';
import { buildSubgraphSchema } from '@apollo/subgraph';
import {
  getNamedType,
  getNullableType,
  isAbstractType,
  isCompositeType,
  isListType,
} from 'graphql';
import { isObjectType, isScalarType, parse, print } from 'graphql';
import type { GraphQLAbstractType, GraphQLField, GraphQLSchema } from 'graphql';
import type { Context } from './context.ts';
import { costOf } from './costs.ts';
import { resolveEntities } from './entities.ts';
import { audited, guardField, guardRoot, type Resolver } from './guard.ts';
import { Naming, ROOT_TYPES } from './naming.ts';
import { resolvers } from './resolvers.ts';
import { scopesOfField } from './rules.ts';
import { scalars, type ScalarMethods } from './scalars.ts';

const source = readFileSync(new URL('../../schema.graphql', import.meta.url), 'utf8');

/** The subgraph's SDL, for composition and for code generators. */
export const subgraphSdl = (prefix?: string): string =>
  prefix ? `${print(new Naming(parse(source), prefix).document)}\n` : source;

type Field = GraphQLField<Record<string, unknown>, Context>;
type ResolverMap = Partial<
  Record<string, Partial<Record<string, Resolver | { subscribe: Resolver; resolve: Resolver }>>>
>;

/** The executable schema: each field has its resolver, its access rule and its cost. */
export function createSchema(prefix?: string, sdl = source): GraphQLSchema {
  const naming = new Naming(parse(sdl), prefix);
  const schema = buildSubgraphSchema(naming.document);
  for (const type of Object.values(schema.getTypeMap())) {
    if (type.name.startsWith('__')) continue;
    const own = naming.ownTypeName(type.name) ?? type.name;
    if (isScalarType(type))
      Object.assign(type, (scalars as Partial<Record<string, ScalarMethods>>)[own]);
    else if (isAbstractType(type)) wireAbstractType(type, own, naming);
    else if (isObjectType(type))
      for (const field of Object.values(type.getFields())) wireField(field as Field, own, naming);
  }
  return schema;
}

function wireAbstractType(type: GraphQLAbstractType, own: string, naming: Naming): void {
  const ownTypeOf = (resolvers as ResolverMap)[own]?.__resolveType as
    ((value: object) => string) | undefined;
  type.resolveType = (value: object, context: Context) =>
    ownTypeOf ? naming.typeName(ownTypeOf(value)) : context.entityTypes.of(value);
}

function wireField(field: Field, parent: string, naming: Naming): void {
  const name = naming.ownFieldName(parent, field.name);
  const type = getNamedType(field.type);
  const returns = isCompositeType(type) ? (naming.ownTypeName(type.name) ?? type.name) : undefined;
  const scopes = scopesOfField({ parent, name, returns });
  const given = (resolvers as ResolverMap)[parent]?.[name] ?? field.resolve;
  field.extensions = { ...field.extensions, ownName: name, cost: costOf(parent, name) };

  if (name === '_entities') {
    field.resolve = (_, args: { representations: unknown[] }, context) =>
      resolveEntities(naming, args.representations, context);
  } else if (typeof given === 'object') {
    field.subscribe = guardRoot(given.subscribe, scopes);
    field.resolve = given.resolve;
  } else if (ROOT_TYPES.includes(parent)) {
    if (!given) throw new Error(`${parent}.${name} has no resolver.`);
    field.resolve =
      parent === 'Mutation' ? audited(name, guardRoot(given, scopes)) : guardRoot(given, scopes);
  } else if (scopes.length > 0 || (returns && isListType(getNullableType(field.type)))) {
    field.resolve = guardField(given ?? ((record) => record[name]), scopes);
  } else {
    // With no resolver at all, a compiled query reads the property directly.
    field.resolve = given;
  }
}
