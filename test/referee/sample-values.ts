import { readFileSync } from 'node:fs';
import { sharedPath } from './shared.ts';

/** The values of one attribute on the elements of one name in a sample, in order. */
export function attributesIn(sample, element, attribute) {
  const xml = readFileSync(sharedPath(`samples/${sample}.xml`), 'utf8');
  const pattern = new RegExp(`<(?:\\w+:)?${element}\\s(?:[^>]*\\s)?${attribute}="([^"]*)"`, 'g');
  return new Set([...xml.matchAll(pattern)].map((match) => match[1]));
}
