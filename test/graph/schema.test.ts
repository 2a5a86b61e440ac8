import { isEnumType, isTypeDefinitionNode, parse, visit } from 'graphql';
import { expect, test } from 'vitest';
import { createSchema, subgraphSdl } from '../../src/graph/index.ts';

test('every type, field, argument and enum value has a description', () => {
  const bare = [];
  visit(parse(subgraphSdl()), {
    enter(node) {
      const isDefinition =
        isTypeDefinitionNode(node) || /(Field|InputValue|EnumValue)Definition/.test(node.kind);
      if (isDefinition && !node.description?.value) bare.push(node.name.value);
    },
  });
  expect(bare).toEqual([]);
});

test("the descriptions warn where PAM's names and habits mislead", () => {
  const schema = createSchema();
  const about = (type, name) =>
    (isEnumType(schema.getType(type))
      ? schema.getType(type).getValue(name)
      : schema.getType(type).getFields()[name]
    ).description.replace(/\s+/g, ' ');
  expect(about('DoorMode', 'CLOSE')).toContain('unlocked');
  expect(about('DoorMode', 'LOCK')).toContain('badges still open');
  for (const name of [
    'updateBadge',
    'offboardPerson',
    'setBadgeAccessLevels',
    'revokeBadgeAccessLevels',
  ])
    expect(about('Mutation', name)).toContain('next download');
  for (const name of ['applyConfiguration', 'applyConfigurationToLocation', 'configureDoorMode'])
    expect(about('Mutation', name)).toMatch(/ends .*overrides/);
});
