/** The links that many types share. Each returns without a promise when the mirror has the answer. */
import type { Catalog, ListName, ListOf, Located, Location, Named } from '../directory/index.ts';
import { isWithin, type Door, type Period, type Schedule } from '../directory/index.ts';
import { all, andThen, type MaybePromise } from '../support/async.ts';
import { badInput, found } from '../support/errors.ts';
import type { Context } from './context.ts';

type RecordOf<N extends ListName> = ListOf<N> extends Catalog<infer T> ? T : never;
type CatalogName = { [N in ListName]: ListOf<N> extends Catalog<Named> ? N : never }[ListName];

const catalog = <N extends CatalogName>({ view }: Context, name: N) =>
  view.list(name) as MaybePromise<Catalog<RecordOf<N>>>;

export const byId = <N extends CatalogName>(context: Context, name: N, id: string | undefined) =>
  id === undefined ? undefined : andThen(catalog(context, name), (list) => list.get(id));

export const byName = <N extends CatalogName>(
  context: Context,
  list: N,
  name: string | undefined,
) =>
  name === undefined
    ? undefined
    : andThen(catalog(context, list), (records) => records.named(name));

export const allOf = <N extends CatalogName>(
  context: Context,
  name: N,
  keep?: (record: RecordOf<N>) => boolean,
) =>
  andThen(catalog(context, name), (list) => {
    if (!keep) return list.all;
    context.countScan(list.all.length);
    return list.all.filter(keep);
  });

export function byIdOrName<N extends CatalogName>(
  context: Context,
  list: N,
  { id, name }: { id?: string | null; name?: string | null },
) {
  if ((id == null) === (name == null)) throw badInput('id', 'or name is needed, and not both.');
  return id == null ? byName(context, list, name ?? undefined) : byId(context, list, id);
}

export const locationOf = ({ locationId }: Located, _: unknown, context: Context) =>
  byId(context, 'locations', locationId);

export const locationOfDevice = ({ locationPath }: Door, _: unknown, { view }: Context) =>
  locationPath === undefined
    ? null
    : andThen(view.list('locations'), (tree) => tree.atPath(locationPath));

export const doorOwning = ({ deviceId }: { deviceId?: string }, _: unknown, { view }: Context) =>
  deviceId === undefined ? null : andThen(view.list('doors'), (doors) => doors.owning(deviceId));

export const requireLocation = (
  context: Context,
  id: string,
  field: string,
): MaybePromise<Location> =>
  andThen(byId(context, 'locations', id), (location) => found(location, 'location', field));

/** The records that apply at a location: those above it, at it and below it, and those with none. */
export async function applyingAt<T extends Located>(
  context: Context,
  records: MaybePromise<readonly T[]>,
  locationId: string | null | undefined,
): Promise<readonly T[]> {
  const every = await records;
  if (locationId == null) return every;
  const location = await requireLocation(context, locationId, 'locationId');
  const tree = await context.view.list('locations');
  return every.filter((record) => {
    const own = tree.get(record.locationId);
    // A location that the login cannot see is above all those that it can.
    return !own || isWithin(own, location) || isWithin(location, own);
  });
}

export const schedulesUsing = (
  context: Context,
  key: keyof Period,
  name: string,
): MaybePromise<readonly Schedule[]> =>
  allOf(context, 'schedules', ({ entries }) =>
    entries.some(({ periods }) => periods.some((period) => period[key]?.trim() === name.trim())),
  );

export const doorsAt = ({ view }: Context, location: Location): MaybePromise<readonly Door[]> =>
  andThen(all([view.list('doors'), view.list('locations')]), ([doors, tree]) =>
    tree.doorsAt(location, doors),
  );
