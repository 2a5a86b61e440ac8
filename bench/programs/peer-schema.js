/** What both peers share: the part of the schema that is measured, and the product's order of lists. */
import { fold } from '../../dist/support/text.js';

export const typeDefs = `
  type PersonConnection { nodes: [Person!]! }
  type Person { id: ID!  personId: String  firstName: String  lastName: String  status: String  badges: [Badge!] }
  type Badge { cardNumber: String!  accessLevels: [AccessLevel!] }
  type AccessLevel { name: String!  doors: [Door!] }
  type Door { name: String!  location: Location }
  type Location { path: String! }
  type Query { persons(first: Int = 50): PersonConnection! }
`;

const sortedBy = (keyOf) => (records) =>
  records
    .map((record) => [keyOf(record), record])
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, record]) => record);

export const sortPersons = sortedBy(
  ({ lname = '', fname = '', unid }) => `${fold(lname)}\0${fold(fname)}\0${unid}`,
);
export const sortDoors = sortedBy(({ name, unid }) => `${fold(name)}\0${unid}`);
export const sortBadges = sortedBy(({ cardNumber }) => BigInt(cardNumber));
