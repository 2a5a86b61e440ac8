import { createRemoteJWKSet, errors, jwtVerify, type JWTPayload } from 'jose';
import { LRUCache } from 'lru-cache';
import { SCOPES, type Caller } from '../graph/index.ts';
import type { MaybePromise } from '../support/async.ts';
import { ApiError } from '../support/errors.ts';
import type { Settings } from './settings/settings.ts';

/** Returns the refusal, and does not throw it, so that a refused mutation can still be audited. */
export type Authenticate = (authorization: unknown) => MaybePromise<Caller | ApiError>;

const ANYONE: Caller = { subject: 'anonymous', scopes: new Set(SCOPES) };
const PUBLIC_KEY_ALGORITHMS = [
  'RS256',
  'RS384',
  'RS512',
  'PS256',
  'PS384',
  'PS512',
  'ES256',
  'ES384',
  'ES512',
  'EdDSA',
  'Ed25519',
];
/** A verified token is checked again after this, so that a withdrawn key stops working. */
const VERIFIED_FOR_MS = 600_000;

export const tokenExpired = (): ApiError =>
  new ApiError('UNAUTHENTICATED', 'The token has expired.');

export const hasExpired = ({ expiresAt = Infinity }: Caller): boolean => Date.now() >= expiresAt;

export function createAuthenticator(settings: Settings): Authenticate {
  if (settings.AUTH_MODE === 'none') return () => ANYONE;
  const claims = { issuer: settings.AUTH_ISSUER, audience: settings.AUTH_AUDIENCE };
  const keys = settings.AUTH_JWKS_URL && createRemoteJWKSet(settings.AUTH_JWKS_URL);
  const secret = new TextEncoder().encode(settings.AUTH_JWT_SECRET);
  const verify = (token: string) =>
    keys
      ? jwtVerify(token, keys, { ...claims, algorithms: PUBLIC_KEY_ALGORITHMS })
      : jwtVerify(token, secret, { ...claims, algorithms: ['HS256'] });
  const verified = new LRUCache<string, Caller>({ max: 10_000, ttl: VERIFIED_FOR_MS });

  return (authorization) => {
    const header = typeof authorization === 'string' ? authorization : '';
    const known = verified.get(header);
    if (known) return hasExpired(known) ? tokenExpired() : known;
    const token = /^Bearer +([\w.-]{1,16384}) *$/i.exec(header)?.[1];
    if (!token)
      return new ApiError('UNAUTHENTICATED', 'Send a token as "Authorization: Bearer <token>".');
    return verify(token).then(({ payload }) => {
      const caller = toCaller(payload);
      verified.set(header, caller);
      return caller;
    }, toRefusal);
  };
}

function toCaller({ scope, scp, sub, client_id: client, exp }: JWTPayload): Caller {
  const granted = [scope ?? scp]
    .flat()
    .flatMap((item) => (typeof item === 'string' ? item.split(' ') : []));
  return {
    subject: [sub, client].find((name) => typeof name === 'string') ?? 'unnamed',
    scopes: new Set(SCOPES.filter((known) => granted.includes(known))),
    expiresAt: exp === undefined ? undefined : exp * 1000,
  };
}

function toRefusal(error: unknown): ApiError {
  if (error instanceof errors.JWTExpired) return tokenExpired();
  if (error instanceof errors.JWTClaimValidationFailed) {
    return new ApiError('UNAUTHENTICATED', `The token's ${error.claim} claim is not accepted.`);
  }
  const isAboutToken =
    error instanceof errors.JOSEError && !/JOSE_GENERIC|JWKS_(TIMEOUT|INVALID)/.test(error.code);
  return isAboutToken
    ? new ApiError('UNAUTHENTICATED', 'The token is malformed, or its signature is not trusted.')
    : new ApiError('NOT_READY', 'The keys at AUTH_JWKS_URL cannot be fetched.');
}
