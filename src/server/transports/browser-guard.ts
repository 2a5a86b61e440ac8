import type { IncomingMessage } from 'node:http';
import { isLoopback } from '../../support/net.ts';
import type { Settings } from '../settings/settings.ts';

/**
 * With no authentication, only these checks keep a web page in the operator's browser from the
 * doors: Host defeats DNS rebinding, and Origin covers WebSockets, which CORS does not.
 */
export function browserGuard(settings: Settings): (request: IncomingMessage) => string | undefined {
  const { ALLOWED_HOSTS, CORS_ORIGINS } = settings;
  const unauthenticated = settings.AUTH_MODE === 'none';
  return ({ headers: { host = '', origin } }) => {
    if (!unauthenticated && ALLOWED_HOSTS.length === 0) return undefined;
    const name = host.replace(/:\d+$/, '').toLowerCase();
    if (!isLoopback(name) && !ALLOWED_HOSTS.includes(name))
      return 'The Host header is not one of ALLOWED_HOSTS.';
    if (!unauthenticated || origin === undefined || CORS_ORIGINS.includes(origin)) return undefined;
    return origin.replace(/^https?:\/\//, '') === host
      ? undefined
      : 'The Origin header is not one of CORS_ORIGINS.';
  };
}
