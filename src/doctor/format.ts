import { counted, type Finding } from './finding.ts';

const INDENT = ' '.repeat(6);

export const formatFinding = ({ status, check, text, details = [], advice }: Finding): string =>
  [
    `${status.padEnd(INDENT.length)}${check}: ${text}`,
    ...details.map((detail) => `${INDENT}  ${detail}`),
    ...(advice ? [`${INDENT}-> ${advice}`] : []),
  ].join('\n');

export function formatSummary(findings: readonly Finding[]): string {
  const count = (status: Finding['status']) => findings.filter((f) => f.status === status).length;
  return `${counted(count('FAIL'), 'failure')}, ${counted(count('warn'), 'warning')}. No record was changed and no door commanded.`;
}
