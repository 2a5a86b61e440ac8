/** The textbook: Apollo Server's defaults, soap's own parser, and DataLoaders for each request. */
import { Agent } from 'node:http';
import { ApolloServer } from '@apollo/server';
import { startStandaloneServer } from '@apollo/server/standalone';
import { buildSubgraphSchema } from '@apollo/subgraph';
import DataLoader from 'dataloader';
import { parse } from 'graphql';
import { jwtVerify } from 'jose';
import { createClientAsync } from 'soap';
import { answer, options } from './commands.js';
import { sortBadges, sortDoors, sortPersons, typeDefs } from './peer-schema.js';

const [psim, policy] = await Promise.all(
  ['psimws', 'acpolicy'].map((port) =>
    createClientAsync(`${options.url}/acws/services/${port}?wsdl`, { disableCache: true }),
  ),
);
// As many calls at once as the product allows itself.
const httpAgent = new Agent({ keepAlive: true, maxSockets: 8 });
const [login] = await psim.authenticateUserAsync({
  username: options.username,
  password: options.password,
});
const token = { attributes: login.attributes };
const call = async (client, name, args) =>
  (await client[`${name}Async`](args, { httpAgent }))[0] ?? {};
const list = (items) => [items ?? []].flat();
const flat = ({ attributes, ...children }) => ({ ...attributes, ...children });

/** One bulk call answers every key of a batch. */
const fromBulk = (load, keyOf) =>
  new DataLoader(async (keys) => {
    const records = new Map((await load()).map((record) => [keyOf(record), record]));
    return keys.map((key) => records.get(key));
  });
const perKey = (load) => new DataLoader((keys) => Promise.all(keys.map(load)));

const createLoaders = () => ({
  badges: perKey(async (personId) =>
    sortBadges(
      list(
        (await call(policy, 'getAllBadgesByPerson', { secCtx: token, personId })).badgeList?.badges,
      ).map(flat),
    ),
  ),
  groupDoorIds: perKey(async (groupId) =>
    list((await call(psim, 'getAllDoorsByGroup', { secCtx: token, groupId })).doors).map(
      (door) => door.attributes.unid,
    ),
  ),
  level: fromBulk(
    async () =>
      list((await call(policy, 'getAllAccessLevels', { ctx: token })).accessLevels).map((level) =>
        flat(level.accessLevelInfo),
      ),
    ({ unid }) => unid,
  ),
  doors: perKey(async (deviceTypeId) => {
    const { devices } = await call(psim, 'getAllAcDevices', {
      secCtx: token,
      dtypes: { dtype: { attributes: { deviceTypeId } } },
    });
    return new Map(list(devices?.devices).map(({ attributes }) => [attributes.unid, attributes]));
  }),
  location: fromBulk(
    async () =>
      list((await call(policy, 'getAllLocationsInScope', { secCtx: token })).locations).map(
        ({ attributes }) => ({ path: attributes.name }),
      ),
    ({ path }) => path,
  ),
});

const resolvers = {
  Query: {
    async persons(_, { first }) {
      const { persons } = await call(psim, 'getAllPerson', { secCtx: token });
      return { nodes: sortPersons(list(persons?.person).map(flat)).slice(0, first) };
    },
  },
  Person: { badges: ({ unid }, _, { badges }) => badges.load(unid) },
  Badge: { accessLevels: ({ accessLevels }, _, { level }) => level.loadMany(list(accessLevels)) },
  AccessLevel: {
    async doors({ accessLevelEntry }, _, loaders) {
      const targets = list(accessLevelEntry).map(({ attributes: entry }) =>
        entry.doorGroupId ? loaders.groupDoorIds.load(entry.doorGroupId) : entry.doorId,
      );
      const [doors, ...ids] = await Promise.all([loaders.doors.load('GW.DOOR'), ...targets]);
      return sortDoors([...new Set(ids.flat())].map((id) => doors.get(id)));
    },
  },
  Door: {
    location: (door, _, { location }) => (door.location ? location.load(door.location) : null),
  },
};

const secret = new TextEncoder().encode(options.secret);
const server = new ApolloServer({
  schema: buildSubgraphSchema({ typeDefs: parse(typeDefs), resolvers }),
});
const { url } = await startStandaloneServer(server, {
  listen: { host: '127.0.0.1', port: 0 },
  async context({ req }) {
    await jwtVerify(req.headers.authorization.slice('Bearer '.length), secret);
    return createLoaders();
  },
});
answer({ url });
