const number = (value) => Number(value.toPrecision(3)).toLocaleString('en');

/** Formats the numbers in a template to three digits. */
export const figures = (parts, ...values) =>
  String.raw(parts, ...values.map((value) => (typeof value === 'number' ? number(value) : value)));

/** One line of the table. `must` and `goal` are lower bounds, or upper ones with `atMost`. */
export function row(work, measured, value, unit, { must, goal, atMost = false }) {
  const judge = (bound) =>
    bound === undefined
      ? ''
      : `${atMost ? '≤' : '≥'} ${bound}: ${(atMost ? value <= bound : value >= bound) ? 'met' : '**missed**'}`;
  return [work, measured, figures`${value} ${unit}`, judge(must), judge(goal)];
}

export const HEAD = [['work', 'measured', 'result', 'must', 'goal'], Array(5).fill('---')];

export const line = (cells) => `| ${cells.join(' | ')} |`;
