import { readFields, schemaFields, subgraphSdl } from '../server/index.ts';
import type { Command } from './command.ts';

export const schema: Command = {
  summary: "Prints the subgraph's SDL, with SCHEMA_PREFIX applied.",
  flags: {},
  run(_, environment) {
    process.stdout.write(subgraphSdl(readFields(schemaFields, environment).SCHEMA_PREFIX));
    return Promise.resolve();
  },
};
