import { statSync } from 'node:fs';
import { SECRETS } from './fields.ts';
import { readEnvFile, type Environment } from './files.ts';

const DEFAULT_FILE = '.env';

/** The process's variables, over those of a file of settings. */
export function loadEnvironment(variables: Environment, path?: string): Environment {
  const own = Object.entries(variables).filter(([, value]) => value?.trim());
  // Python's virtual environments are often folders of that name.
  const hasDefault = statSync(DEFAULT_FILE, { throwIfNoEntry: false })?.isDirectory() === false;
  const file = path !== undefined || hasDefault ? readEnvFile(path ?? DEFAULT_FILE) : {};
  // A secret and its _FILE form are one setting, so either one replaces both.
  const stem = (name: string): string => name.replace(/_FILE$/, '');
  const isSecret = (name: string): boolean => SECRETS.includes(stem(name));
  const replaced = new Set(
    own
      .map(([name]) => name)
      .filter(isSecret)
      .map(stem),
  );
  const kept = Object.entries(file).filter(([name]) => !replaced.has(stem(name)));
  return Object.fromEntries([...kept, ...own]);
}
