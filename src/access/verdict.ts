export type Verdict = 'PERMIT' | 'DENY' | 'UNKNOWN';

/** Three-valued "and": one refusal settles it, whatever else is unknown. */
export function both(a: Verdict, b: Verdict): Verdict {
  if (a === 'DENY' || b === 'DENY') return 'DENY';
  return a === b ? a : 'UNKNOWN';
}

/** Three-valued "or": one grant settles it, whatever else is unknown. */
export function either(a: Verdict, b: Verdict): Verdict {
  if (a === 'PERMIT' || b === 'PERMIT') return 'PERMIT';
  return a === b ? a : 'UNKNOWN';
}

/** The verdict when it is not known which of two readings is the true one. */
export function agreed(a: Verdict, b: Verdict): Verdict {
  return a === b ? a : 'UNKNOWN';
}
