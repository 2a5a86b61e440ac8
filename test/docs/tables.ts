import { readFileSync } from 'node:fs';

/** The cells of every table row on a page of the docs, without the heads. */
export const rowsOf = (page) =>
  readFileSync(new URL(`../../docs/${page}`, import.meta.url), 'utf8')
    .replace(/^\|.*\n\| *-.*\n/gm, '')
    .split('\n')
    .filter((line) => line.startsWith('|'))
    .map((line) =>
      line
        .slice(1, -1)
        .split('|')
        .map((cell) => cell.trim()),
    );

export const plain = (cell) => cell.replaceAll('`', '');
