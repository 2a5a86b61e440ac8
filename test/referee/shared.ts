import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** The path of a file in ../shared/pam. A missing one fails the check; it is never skipped. */
export function sharedPath(name: string): string {
  const path = fileURLToPath(new URL(`../../../shared/pam/${name}`, import.meta.url));
  if (!existsSync(path))
    throw new Error(`The referee needs ../shared/pam/${name}, beside the repository.`);
  return path;
}
