export { examine } from './examine.ts';
export { formatFinding, formatSummary } from './format.ts';
