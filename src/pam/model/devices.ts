import {
  ACWS,
  attribute,
  boolean,
  complex,
  element,
  int,
  repeated,
  string,
  VIDEO,
} from './schema.ts';
import type { ComplexType, ValueOf } from './schema.ts';

/** Doors, cameras and every other device share one shape; `xsiType` and `type` tell them apart. */
export interface Device {
  xsiType?: string;
  cameras?: { devices?: Device[] };
  /** On a camera: the devices that it watches. */
  devices?: { devices?: Device[] };
  adminStatus?: string;
  associatedDevice?: Device[];
  unid?: string;
  name?: string;
  type?: string;
  address?: string;
  /** The path of a location. */
  location?: string;
  deviceState?: string;
  siteId?: string;
  enabled?: boolean;
}

export const Device: ComplexType<Device> = {
  kind: 'complex',
  name: 'AcDevice',
  fields: () => ({
    cameras: element(DeviceList),
    devices: element(DeviceList),
    adminStatus: element(string),
    associatedDevice: repeated(Device),
    unid: attribute(string),
    name: attribute(string),
    type: attribute(string),
    address: attribute(string),
    location: attribute(string),
    deviceState: attribute(string),
    siteId: attribute(string),
    enabled: attribute(boolean),
  }),
  subtypes: {
    AcDoorDevice: { namespace: ACWS, fields: {} },
    CameraDevice: { namespace: VIDEO, fields: {} },
  },
};

export const DeviceList = complex('DeviceList', { devices: repeated(Device) });

const DeviceState = complex('DeviceState', { state: attribute(string) });

export const DeviceType = complex('AcDeviceType', {
  deviceStates: element(complex('DeviceStateList', { state: repeated(DeviceState) })),
  deviceTypeId: attribute(string),
  deviceTypeName: attribute(string),
});
export type DeviceType = ValueOf<typeof DeviceType>;

export const DeviceTypeList = complex('AcDeviceTypeList', { dtype: repeated(DeviceType) });

export const DoorGroup = complex('DoorGroup', { unid: attribute(string), name: attribute(string) });
export type DoorGroup = ValueOf<typeof DoorGroup>;

export const ReaderGateway = complex('ReaderGateway', {
  gwIpaddress: attribute(string),
  portNumber: attribute(int),
  doorName: attribute(string),
});

export interface Location {
  children?: Location[];
  unid?: string;
  /** The whole path, such as `Campus/Hall/Floor 1`. */
  name?: string;
}

export const Location: ComplexType<Location> = {
  kind: 'complex',
  name: 'Location',
  fields: () => ({
    children: repeated(Location),
    unid: attribute(string),
    name: attribute(string),
  }),
};

export const Version = complex('Version', {
  major: attribute(int),
  minor: attribute(int),
  maint: attribute(int),
  build: attribute(int),
});
