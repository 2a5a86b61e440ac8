import type { MaybePromise } from '../support/async.ts';
import { all, andThen } from '../support/async.ts';
import { ApiError, badInput } from '../support/errors.ts';
import type { Context } from './context.ts';
import { requireScopes } from './guard.ts';
import { byId } from './lookups.ts';
import type { Naming } from './naming.ts';
import { TYPE_SCOPES } from './rules.ts';
import { scalars } from './scalars.ts';

type Representation = Record<string, unknown>;
type Finder = (key: Representation, context: Context) => MaybePromise<object | undefined>;

const text = (value: unknown): string | undefined =>
  typeof value === 'string' ? value : typeof value === 'number' ? String(value) : undefined;

const inList =
  (list: Parameters<typeof byId>[1]): Finder =>
  ({ id }, context) =>
    byId(context, list, text(id));

/** A key that is null, as another subgraph may hold it, names nobody. */
const FINDERS = new Map<string, Finder>([
  [
    'Person',
    (key, { view }) => {
      const [id, personId] = [text(key.id), text(key.personId)];
      if (id !== undefined) return view.person(id);
      return personId === undefined ? undefined : view.personBy({ personId }, 'personId');
    },
  ],
  [
    'Badge',
    ({ id, cardNumber }, { view }) => {
      if (id != null) return view.badge(text(id) ?? '');
      return cardNumber == null
        ? undefined
        : view.badgeWithCard(scalars.CardNumber.parseValue(cardNumber) as string);
    },
  ],
  ['AccessLevel', inList('accessLevels')],
  ['Door', inList('doors')],
  ['DoorGroup', inList('doorGroups')],
  ['Device', inList('devices')],
  ['Schedule', inList('schedules')],
  ['Location', inList('locations')],
  ['Alarm', ({ id }, { alarms }) => (id == null ? undefined : alarms.byId.load(text(id) ?? ''))],
]);

/**
 * Replaces Apollo's resolver, which makes a promise for each key and writes `__typename` into the
 * records. A key that fails is an error in its own place in the list.
 */
export function resolveEntities(
  naming: Naming,
  representations: readonly unknown[],
  context: Context,
): MaybePromise<unknown[]> {
  const types = (context.entityTypes ??= new Map<object, string>());
  const resolve = (representation: unknown): MaybePromise<object | null> => {
    const key = (representation ?? {}) as Representation;
    const typename = text(key.__typename) ?? '';
    const own = naming.ownTypeName(typename) ?? '';
    const find = FINDERS.get(own);
    if (!find) throw badInput('representations', 'holds a __typename that is not an entity here.');
    requireScopes(context, TYPE_SCOPES.get(own) ?? []);
    return andThen(find(key, context), (record) => {
      if (record) types.set(record, typename);
      return record ?? null;
    });
  };
  const failure = (error: unknown) =>
    error instanceof Error ? error : new ApiError('INTERNAL_SERVER_ERROR', 'Unexpected error.');
  return all(
    representations.map((representation) => {
      try {
        const entity = resolve(representation);
        return entity instanceof Promise ? entity.catch(failure) : entity;
      } catch (error) {
        return failure(error);
      }
    }),
  );
}
