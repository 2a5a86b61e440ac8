import { SignJWT } from 'jose';
import { readFields, SCOPES, tokenFields } from '../server/index.ts';
import { UsageError, type Command } from './command.ts';

const SECONDS: Partial<Record<string, number>> = { '': 1, s: 1, m: 60, h: 3600, d: 86_400 };

export const token: Command = {
  summary: 'Prints a token signed with AUTH_JWT_SECRET.',
  flags: {
    scope: [
      'SCOPES',
      'One or more, with spaces or commas between. Default: the three read scopes.',
    ],
    subject: ['NAME', 'Who the audit log names. Default: cli.'],
    expires: ['TIME', 'Its life, such as 90s, 15m, 8h or 30d. Default: 1h.'],
  },
  async run(flags, environment) {
    const settings = readFields(tokenFields, environment, (given) => [
      given.AUTH_JWT_SECRET === undefined && 'AUTH_JWT_SECRET is required.',
    ]);
    const scopes =
      flags.scope?.flatMap((text) => text.split(/[\s,]+/)).filter(Boolean) ??
      SCOPES.filter((scope) => scope.endsWith(':read'));
    if (scopes.length === 0) throw new UsageError('--scope names no scope.');
    const unknown = scopes.find((scope) => !SCOPES.some((known) => known === scope));
    if (unknown) throw new UsageError(`--scope ${unknown} is not one of: ${SCOPES.join(', ')}.`);
    const [, count, unit = ''] =
      /^([1-9]\d{0,8}) ?([smhd]?)$/.exec(flags.expires?.at(-1) ?? '1h') ?? [];
    if (!count) throw new UsageError('--expires must be a number with s, m, h or d, such as 15m.');

    const subject = flags.subject?.at(-1)?.trim() ?? 'cli';
    if (!subject) throw new UsageError('--subject is empty.');

    const claims = {
      scope: scopes.join(' '),
      iss: settings.AUTH_ISSUER,
      aud: settings.AUTH_AUDIENCE,
    };
    const signed = await new SignJWT(claims)
      .setProtectedHeader({ alg: 'HS256' })
      .setSubject(subject)
      .setIssuedAt()
      .setExpirationTime(`${Number(count) * (SECONDS[unit] ?? 1)}s`)
      .sign(new TextEncoder().encode(settings.AUTH_JWT_SECRET));
    console.log(signed);
  },
};
