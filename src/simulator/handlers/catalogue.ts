import type { Appliance } from '../appliance.ts';
import { badParameter, existing, Fault } from '../fault.ts';
import { isWithin, sameName, type Site } from '../state/site.ts';
import { lookedUp } from './handler.ts';

interface Located {
  unid?: string;
  locationUnId?: string;
  locationName?: string;
}

interface Rules<T> {
  kind: string;
  records: (site: Site) => Map<string, T>;
  nameOf: (record: T) => string | undefined;
  /** Refuses a record that makes no sense, and returns it as it is to be stored. */
  check: (site: Site, record: T, old?: T) => T;
  isInUse: (appliance: Appliance, record: T) => boolean;
  /** Brings whatever refers to a record up to date with it. */
  relink: (site: Site, old: T, record: T) => void;
}

/** The operations that time entries, time ranges, collections and schedules have in common. */
export class Catalogue<T extends Located> {
  readonly #rules: Rules<T>;

  constructor(rules: Rules<T>) {
    this.#rules = rules;
  }

  list({ site }: Appliance, locationUnId: string | undefined): T[] {
    const records = [...this.#rules.records(site).values()];
    if (!locationUnId) return records;
    const { name } = existing(site.locations.get(locationUnId), 'location');
    return records.filter((record) =>
      isWithin(site.locations.get(record.locationUnId ?? '')?.name, name),
    );
  }

  byId(appliance: Appliance, unid: string): T | undefined {
    return lookedUp(appliance, this.#rules.records(appliance.site).get(unid));
  }

  byName(appliance: Appliance, name: string): T | undefined {
    return lookedUp(appliance, this.#named(appliance.site, name));
  }

  create({ site, newId }: Appliance, record: T): string {
    const unid = newId();
    this.#store(site, unid, record);
    return unid;
  }

  update({ site }: Appliance, record: T): void {
    const { records, kind, relink } = this.#rules;
    const unid = record.unid ?? '';
    const old = existing(records(site).get(unid), kind);
    relink(site, old, this.#store(site, unid, record, old));
  }

  delete(appliance: Appliance, unid: string): { success: boolean } {
    const { records, kind, isInUse } = this.#rules;
    if (isInUse(appliance, existing(records(appliance.site).get(unid), kind))) {
      throw new Fault('DATA_ACCESS_EXCEPTION', `The ${kind} is in use.`);
    }
    return { success: records(appliance.site).delete(unid) };
  }

  #named(site: Site, name: string): T | undefined {
    const { records, nameOf } = this.#rules;
    return [...records(site).values()].find((record) => sameName(nameOf(record), name));
  }

  #store(site: Site, unid: string, record: T, old?: T): T {
    const { records, kind, nameOf, check } = this.#rules;
    const name = nameOf(record);
    if (!name?.trim()) throw badParameter(`A ${kind} needs a name.`);
    if ((this.#named(site, name) ?? old) !== old) {
      throw badParameter(`Another ${kind} has that name.`);
    }
    const stored = { ...check(site, record, old), unid };
    delete stored.locationName;
    if (record.locationUnId) {
      const { name: path } = existing(site.locations.get(record.locationUnId), 'location');
      stored.locationName = path.split('/').at(-1);
    }
    records(site).set(unid, stored);
    return stored;
  }
}
