/** What a field is expected to cost, for refusing an operation before it runs. */
export interface FieldCost {
  /** SOAP calls for each parent. */
  calls: number;
  /** The usual length, if it is a list without pages. */
  length: number;
}

const CALLS: Partial<Record<string, number>> = {
  'Door.mode': 1,
  'Door.events': 2,
  'Device.children': 1,
  'Person.picture': 1,
  'Person.customFields': 1,
  'Person.accessEvents': 2,
  'Alarm.instructions': 1,
  'Alarm.duplicates': 1,
  'Query.events': 30,
};

const LENGTHS: Partial<Record<string, number>> = {
  'Person.badges': 2,
  'AccessLevel.doors': 10,
  'AccessLevel.entries': 10,
  'DoorGroup.doors': 10,
};

export const costOf = (parent: string, name: string): FieldCost => ({
  calls: CALLS[`${parent}.${name}`] ?? 0,
  length: LENGTHS[`${parent}.${name}`] ?? (parent === 'Query' ? 10 : 3),
});
