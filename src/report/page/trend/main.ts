/** The script of the HTML report of a trend. */
import type { Trend } from '../../report.js';
import { startControls } from '../controls.js';
import { part } from '../dom.js';
import { TrendView } from './view.js';

startControls(new TrendView(JSON.parse(part('trend').textContent) as Trend));
