import { ApiError, type ErrorCode } from '../support/errors.ts';

/**
 * The first pause after a refused login; each further refusal makes it four times as long. A fault
 * with a vaguer code may be a wrong password too, or only a PAM that is still starting.
 */
const FIRST_PAUSE_MS: Partial<Record<ErrorCode, number>> = {
  AUTHENTICATION_FAILED: 60_000,
  COMMAND_FAILURE: 1000,
  GENERIC_FAILURE: 1000,
  INVALID_METHOD_PARAM: 1000,
  INVALID_SECURITY_CONTEXT: 1000,
};
const LONGEST_PAUSE_MS = 3_600_000;

/** Holds the one token that all calls share. */
export class Session {
  /** Goes up with each login. Callback registrations end with the session that made them. */
  generation = 0;
  current: string | undefined;
  readonly #login: () => Promise<string>;
  #pending: Promise<string> | undefined;
  #refusal: { error: ApiError; until: number; count: number } | undefined;

  constructor(login: () => Promise<string>) {
    this.#login = login;
  }

  async token(): Promise<string> {
    if (this.current) return this.current;
    if (this.#refusal && Date.now() < this.#refusal.until) throw this.#refusal.error;
    this.#pending ??= this.#attempt().finally(() => (this.#pending = undefined));
    return this.#pending;
  }

  /** Forgets a token that PAM refused, unless a newer one has replaced it already. */
  expire(token: string): void {
    if (this.current === token) this.current = undefined;
  }

  /** Gives up the token for logout, waiting for a login under way so that none is left open. */
  async release(): Promise<string | undefined> {
    await this.#pending?.catch(() => undefined);
    const token = this.current;
    this.current = undefined;
    return token;
  }

  async #attempt(): Promise<string> {
    try {
      this.current = await this.#login();
      this.generation++;
      this.#refusal = undefined;
      return this.current;
    } catch (error) {
      throw error instanceof ApiError ? this.#backOff(error) : error;
    }
  }

  #backOff(refused: ApiError): ApiError {
    const first = FIRST_PAUSE_MS[refused.code];
    if (first === undefined) return refused;
    const count = this.#refusal?.count ?? 0;
    const until = Date.now() + Math.min(first * 4 ** count, LONGEST_PAUSE_MS);
    const advice = `Check PAM_USERNAME and PAM_PASSWORD. The next login is not before ${new Date(until).toISOString()}.`;
    const error = new ApiError(refused.code, `${refused.message} ${advice}`);
    this.#refusal = { error, until, count: count + 1 };
    return error;
  }
}
