import { BUILT_IN_FORMATS } from '../report/formats/built-in.js';
import type { Hook } from '../sdk/index.js';

const hook: Hook<'stocktake:formats'> = () => BUILT_IN_FORMATS;
export default hook;
