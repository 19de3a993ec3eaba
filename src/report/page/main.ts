/** The script of the HTML report. */
import type { TreeNode } from '../report.js';
import { startControls } from './controls.js';
import { Explorer } from './explorer.js';

const data = document.getElementById('tree')?.textContent;
startControls(data ? new Explorer(JSON.parse(data) as TreeNode) : undefined);
