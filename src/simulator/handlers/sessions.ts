import type { Request } from '../../pam/index.ts';
import { Fault } from '../fault.ts';
import type { Interest } from '../state/callbacks.ts';
import { lookedUp, type Handlers } from './handler.ts';

const interestOf = (
  { evtTypes, alarmsOnly }: Omit<Request<'registerAcEventXMLCallback'>, 'serviceUrl'>,
  session: string,
): Interest => ({
  session,
  alarmsOnly,
  types: evtTypes?.evtType?.flatMap(({ unid }) => unid ?? []) ?? [],
});

export const sessionHandlers = {
  authenticateUser({ username, password }, { settings, sessions }) {
    if (username !== settings.username || password !== settings.password) {
      throw new Fault('AUTHENTICATION_FAILED', 'The user name or the password is wrong.');
    }
    return { token: sessions.open() };
  },
  logoutUser(_, { sessions }, token) {
    sessions.end(token);
    return {};
  },
  getVersionInfo: () => ({ version: { major: 1, minor: 5, maint: 0, build: 1 } }),

  registerAcEventCallback: (request, { callbacks }, token) => ({
    return: callbacks.register(
      request.eventCallback.Address?.trim() ?? '',
      'soap',
      interestOf(request, token),
    ),
  }),
  registerAcEventXMLCallback: (request, { callbacks }, token) => ({
    return: callbacks.register(request.serviceUrl, 'xml', interestOf(request, token)),
  }),
  unregisterAcEventCallback({ registrationKey }, appliance) {
    lookedUp(appliance, appliance.callbacks.drop(registrationKey) || undefined);
    return {};
  },
} satisfies Partial<Handlers>;
