import { setFlagsFromString } from 'node:v8';

/**
 * On a machine with much memory, V8 lets the heap grow to four times its live size between
 * collections. The mirror is large and long-lived, so that would double what a big site takes.
 */
export const limitHeapGrowth = (): void => setFlagsFromString('--heap-growing-percent=30');
