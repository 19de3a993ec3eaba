import { afterAll, beforeEach } from 'vitest';
import { removeScratch, setSkip } from './files.js';

beforeEach(({ skip }) => {
  setSkip(skip);
  return () => setSkip(undefined);
});

afterAll(removeScratch);
