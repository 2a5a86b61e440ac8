import { describe, expect, test } from 'vitest';
import { byName, first, FORCED, ids, must, outcome, start } from './harness.ts';

const DOORS_ONLY = { dtypes: { dtype: [{ deviceTypeId: 'GW.DOOR' }] } };

describe('devices', () => {
  test('are listed, all or by type', async () => {
    const { pam, site } = await start();
    const all = await pam.call('getAllAcDevices', {});
    expect(ids(all.devices?.devices).sort()).toEqual([...site.devices.keys()].sort());
    const doors = await pam.call('getAllAcDevices', DOORS_ONLY);
    expect(doors.devices?.devices).toEqual([...site.doors.values()]);
    const unknown = { dtypes: { dtype: [{ deviceTypeId: 'Door' }] } };
    expect(await outcome(pam.call('getAllAcDevices', unknown))).toBe('INVALID_DEV_TYPE');
  });

  test("a door's gateway has modules, which have the door's parts", async () => {
    const { pam, site } = await start();
    const door = first(site.doors);
    const gateway = byName(site.devices, must(door.address?.split('/')[2]));
    const children = async (deviceId = '') =>
      (await pam.call('getDeviceChildren', { deviceId })).children?.devices ?? [];
    const modules = await children(gateway.unid);
    expect(gateway.type).toBe('GW.CTLR');
    expect(modules.map(({ type }) => type)).toEqual(Array(4).fill('GW.MOD'));
    expect(await children(modules[0]?.unid)).toEqual(door.associatedDevice);
  });

  test('a camera lists its door, and a generic reader its door and gateway', async () => {
    const { pam, site } = await start();
    const { cameras } = await pam.call('getAllCameraDevices', {});
    expect(cameras?.devices?.[0]?.devices?.devices).toEqual([first(site.doors)]);
    const { name, associatedDevice } = byName(site.doors, 'Alder 102 Loading Dock');
    const genreaderName = must(associatedDevice?.[0]?.name);
    expect((await pam.call('getAssociatedGWDoor', { genreaderName })).badge).toEqual([
      { doorName: name, gwIpaddress: '/192.0.2.2', portNumber: 4002 },
    ]);
  });

  test('doors come and go at the console', async () => {
    const { simulator, pam, site, doorId } = await start();
    const location = first(site.locations);
    const group = first(site.doorGroups);
    const [removed, ...members] = group.doorIds;
    const added = simulator.addDoor({ name: 'Hatch', location: location.unid });
    simulator.removeDoor(doorId);
    const doors = (await pam.call('getAllAcDevices', DOORS_ONLY)).devices?.devices;
    expect(doors?.at(-1)).toMatchObject({ unid: added.unid, location: location.name });
    expect(ids(doors)).not.toContain(must(removed));
    const inGroup = await pam.call('getAllDoorsByGroup', { groupId: group.unid });
    expect(ids(inGroup.doors)).toEqual(members);
  });

  test('locations repeat their subtrees, in no order', async () => {
    const { pam, site } = await start();
    const { locations = [] } = await pam.call('getAllLocationsInScope', {});
    expect(ids(locations)).not.toEqual([...site.locations.keys()]);
    expect(ids(locations).sort()).toEqual([...site.locations.keys()].sort());
    const { retList = [] } = await pam.call('getAncestorLocations', {});
    expect(ids(retList)).toEqual([first(site.locations).unid]);
    expect(retList[0]?.children).toHaveLength(2);
    expect(locations).toEqual(expect.arrayContaining(must(retList[0]?.children)));
  });
});

describe('commands', () => {
  test('a grant is counted, and recorded as an event', async () => {
    const { simulator, pam, site, doorId } = await start();
    await pam.call('grantDoorAccess', { doorId });
    expect([...site.doors.keys()].slice(0, 2).map(simulator.grants)).toEqual([1, 0]);
    expect(site.events).toMatchObject([{ type: 'GW.EV_CMD_GRANT_ACCESS', deviceId: doorId }]);
  });

  test('a mode overrides the configured one until it is reset or configured', async () => {
    const { simulator, pam, doorId } = await start();
    expect(simulator.doorMode(doorId)).toBe('LOCK');
    await pam.call('setDoorMode', { doorId, mode: 'CLOSE' });
    expect(await pam.call('getDoorMode', { doorId })).toEqual({ currentMode: 'CLOSE' });
    await pam.call('setDoorModeConfig', { doorId, defMode: 'SECURE' });
    expect(simulator.doorMode(doorId)).toBe('SECURE');
    await pam.call('setDoorMode', { doorId, mode: 'OPEN' });
    await pam.call('resetDoorMode', { doorId });
    expect(simulator.doorMode(doorId)).toBe('SECURE');
  });

  test('applying configuration ends overrides: of a gateway, a location, or all', async () => {
    const { simulator, pam, site } = await start();
    const doorIds = [...site.doors.keys()];
    for (const doorId of doorIds) await pam.call('setDoorMode', { doorId, mode: 'OPEN' });
    const overridden = () => doorIds.filter((id) => simulator.doorMode(id) === 'OPEN');
    await pam.call('applyConfigurationChanges', { gateways: [byName(site.devices, 'gw-0001')] });
    expect(overridden()).toEqual(doorIds.slice(4));
    const campus = byName(site.locations, 'Larkspur Instruments/Ridge Campus');
    await pam.call('applyConfigurationChangesToLocation', { locationUnId: campus.unid });
    expect(overridden()).toEqual(doorIds.slice(4, 15));
    await pam.call('applyConfigurationChanges', {});
    expect(overridden()).toEqual([]);
  });

  test.for([
    ['a Tuesday morning', '2030-03-05T09:00-08:00', 'OPEN'],
    ['that evening', '2030-03-05T17:30-08:00', 'LOCK'],
    ['a Saturday', '2030-03-09T09:00-08:00', 'LOCK'],
    ['the last day of a holiday', '2030-12-26T09:00-08:00', 'LOCK'],
    ['the day after it', '2030-12-27T09:00-08:00', 'OPEN'],
  ] as const)('a door follows its schedule on %s', async ([, time, mode]) => {
    const clockSkewMs = Date.parse(time) - Date.now();
    const { simulator, pam, site, doorId } = await start({ clockSkewMs });
    const scheduleUnId = byName(site.schedules, 'Lobby Open').unid;
    await pam.call('applyScheduleToDoor', { scheduleUnId, doorUnId: doorId });
    expect(simulator.doorMode(doorId)).toBe(mode);
  });

  test('only a door schedule goes on a door', async () => {
    const { simulator, pam, site, doorId } = await start();
    const apply = { scheduleUnId: byName(site.schedules, 'Always').unid, doorUnId: doorId };
    expect(await outcome(pam.call('applyScheduleToDoor', apply))).toBe('INVALID_METHOD_PARAM');
    const configure = (schName: string) =>
      pam.call('setDoorModeConfig', { doorId, defMode: 'LOCK', schName, schMode: 'SECURE' });
    expect(await outcome(configure('Always'))).toBe('INVALID_METHOD_PARAM');
    await configure('Around the Clock');
    expect(simulator.doorMode(doorId)).toBe('SECURE');
  });

  test('each wrong target has its own fault', async () => {
    const { pam, site, doorId } = await start();
    const gateway = byName(site.devices, 'gw-0001').unid;
    const setMode = (id: string, mode = 'OPEN') =>
      outcome(pam.call('setDoorMode', { doorId: id, mode }));
    const setAdmin = (deviceId: string, adminState: string) =>
      outcome(pam.call('setDeviceAdminState', { deviceId, adminState }));
    expect(await setMode('x')).toBe('TARGET_DEVICE_NOT_FOUND');
    expect(await setMode(gateway)).toBe('INVALID_DEV_TYPE');
    expect(await setMode(doorId, 'AJAR')).toBe('INVALID_METHOD_PARAM');
    expect(await setAdmin(gateway, 'ADMINDOWN')).toBe('INVALID_DEV_TYPE');
    await setAdmin(doorId, 'ADMINDOWN');
    expect(await setMode(doorId)).toBe('INCOMPATIBLE_DEV_STATE');
    await setAdmin(doorId, 'ADMINUP');
    expect(await setMode(doorId)).toBe('ok');
  });
});

test("a door's events set its state, unless they come late", async () => {
  const { simulator, pam, doorId } = await start();
  const state = async () =>
    (await pam.call('getAllAcDevices', DOORS_ONLY)).devices?.devices?.[0]?.deviceState;
  const { evtTime } = simulator.emit({ type: FORCED, doorId });
  simulator.emit({ type: 'GW.EV_DOOR_CLOSE', doorId, time: evtTime - 1000 });
  expect(await state()).toBe('GW.FORCED_OPEN');
  simulator.emit({ type: `${FORCED}_CLEAR`, doorId });
  expect(await state()).toBe('GW.DOOR_CLOSE');
});
