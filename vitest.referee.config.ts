import { defineConfig } from 'vitest/config';
import base from './vitest.config.ts';

// These checks need Cisco's samples in ../shared, which a clone does not have, so `npm test` leaves
// them out.
export default defineConfig({
  ...base,
  test: { ...base.test, include: ['test/referee/**/*.referee.ts'] },
});
