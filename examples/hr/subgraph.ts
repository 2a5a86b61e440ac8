/** A small HR subgraph. It knows people by employee number, which is PAM's `personId`. */
import { readFileSync } from 'node:fs';
import { ApolloServer } from '@apollo/server';
import { ApolloServerPluginInlineTraceDisabled } from '@apollo/server/plugin/disabled';
import { startStandaloneServer } from '@apollo/server/standalone';
import { buildSubgraphSchema } from '@apollo/subgraph';
import { parse } from 'graphql';

interface Employee {
  personId: string;
  jobTitle: string;
  email: string;
  managerId?: string;
}

/** The simulator has persons with these numbers. */
const EMPLOYEES: Employee[] = [
  { personId: '10001', jobTitle: 'Head of Facilities', email: 'facilities@example.com' },
  { personId: '10002', jobTitle: 'Lab Technician', email: 'lab@example.com', managerId: '10001' },
  { personId: '00000003', jobTitle: 'Archivist', email: 'archive@example.com', managerId: '10001' },
];

const employee = (id: string | null | undefined) =>
  EMPLOYEES.find(({ personId }) => personId === id) ?? null;

export const hrSdl = readFileSync(new URL('schema.graphql', import.meta.url), 'utf8');

export async function startHr(port = 0) {
  const resolvers = {
    Query: { employees: () => EMPLOYEES },
    Person: {
      __resolveReference: ({ personId }: { personId?: string | null }) => employee(personId),
      manager: ({ managerId }: Employee) => employee(managerId),
    },
  };
  const server = new ApolloServer({
    schema: buildSubgraphSchema({ typeDefs: parse(hrSdl), resolvers }),
    plugins: [ApolloServerPluginInlineTraceDisabled()],
    stopOnTerminationSignals: false,
  });
  const { url } = await startStandaloneServer(server, { listen: { host: '127.0.0.1', port } });
  return { url, close: () => server.stop() };
}
