import { takeCoverage } from 'node:v8';
import { afterAll, beforeEach } from 'vitest';
import { removeScratch, setSkip } from './files.js';

beforeEach(({ skip }) => {
  setSkip(skip);
  return () => setSkip(undefined);
});

afterAll(removeScratch);
// Under "npm run coverage": vitest ends its workers before they would write their counts.
afterAll(() => takeCoverage());
