/** Schedule-building mutations, each returning the id of what it made. */
export function builders({ data }) {
  const create = (type, field) => async (input) =>
    (
      await data(
        `mutation ($input: ${type}Input!) { made: create${type}(input: $input) { record: ${field} { id } } }`,
        { input },
      )
    ).made.record.id;
  const update = (type) => (id, patch) =>
    data(
      `mutation ($id: ID!, $patch: ${type}Patch!) { update${type}(id: $id, patch: $patch) { __typename } }`,
      { id, patch },
    );
  return {
    timeEntry: create('TimeEntry', 'timeEntry'),
    timeRange: create('TimeRange', 'timeRange'),
    collection: create('TimeEntryCollection', 'collection'),
    schedule: create('Schedule', 'schedule'),
    updateTimeEntry: update('TimeEntry'),
    updateTimeRange: update('TimeRange'),
    updateCollection: update('TimeEntryCollection'),
    updateSchedule: update('Schedule'),
    except: (id, entry) =>
      data(
        'mutation ($id: ID!, $entry: ScheduleEntryInput!) { addScheduleException(scheduleId: $id, entry: $entry) { __typename } }',
        { id, entry },
      ),
    /** Verdicts at wall-clock times of the simulated site in winter. */
    async verdicts(id, ...times) {
      const fields = times.map((time, index) => `t${index}: permits(at: "${time}:00-08:00")`);
      return Object.values(
        (await data(`{ schedule(id: "${id}") { ${fields.join(' ')} } }`)).schedule,
      );
    },
  };
}

export const hours = (start, end) => [{ start, end }];
export const permit = (timeEntryId, timeRangeId) => ({
  action: 'PERMIT',
  period: { timeEntryId, timeRangeId },
});
