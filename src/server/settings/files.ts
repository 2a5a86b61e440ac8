import { readFileSync } from 'node:fs';
import { parse } from 'dotenv';

export type Environment = Partial<Record<string, string>>;

/** Reads a text file as editors save it: UTF-8, or UTF-16 with its byte-order mark. */
export function readText(path: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new Error(
      `${path} cannot be read (${(error as NodeJS.ErrnoException).code ?? 'error'})`,
      { cause: error },
    );
  }
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8';
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    if (!text.includes('\0')) return text;
  } catch {
    // Reported below.
  }
  // A guess at the code page could change a password, and wrong logins lock the account.
  throw new Error(`${path} is not UTF-8: save it as UTF-8`);
}

export const readSecret = (path: string): string => readText(path).replace(/[\r\n]+$/, '');

/** The variables of a `.env` file. */
export function readEnvFile(path: string): Environment {
  const text = readText(path);
  // The parser would take the rest of such a value for a comment, and cut a password short.
  const cut = /^\s*(?:export\s+)?(\w+)[ \t]*=[ \t]*(?:[^\s"'`#][^\r\n#]*)?(?<![ \t])#/m.exec(
    text,
  )?.[1];
  if (cut) throw new Error(`${path}: the value of ${cut} holds a #, so put it in single quotes`);
  return parse(text);
}
