// node scripts/screenshot.js REPORT.html PICTURE.png [dark]. Takes the picture for the README.
import { pathToFileURL } from 'node:url';
import { openBrowser } from './browser.js';

const [report, path, colorScheme = 'light'] = process.argv.slice(2);
const browser = await openBrowser();
const page = await browser.newPage({
  viewport: { width: 1280, height: 900 },
  colorScheme,
  reducedMotion: 'reduce',
});
await page.goto(pathToFileURL(report).href);
await page.screenshot({ path });
await browser.close();
