import { setFlagsFromString } from 'node:v8';

/** Suits V8's collector to a large, long-lived mirror beside short-lived replies. It affects the whole process. */
export function tuneHeap(): void {
  // On a machine with much memory, V8 lets the heap grow to four times its live size.
  setFlagsFromString('--heap-growing-percent=30');
  // Once V8 takes some code's objects to be long-lived, each reply made there stays until a full collection.
  setFlagsFromString('--no-allocation-site-pretenuring');
}
