import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { openBrowser } from '../../scripts/browser.js';
import { TreeBuilder } from '../../src/report/tree.ts';
import { folder, many } from '../support/files.js';
import { needs } from '../support/needs.js';
import { stocktake } from '../support/run.js';

needs('posix', 'chromium');
const HOSTILE = 'new/<script>document.title=1</script><img src=x onerror=alert(1)>.js';
const FILES = {
  'new/media/film.mp4': 60_000,
  'new/media/song.mp3': 9000,
  'new/src/lib/a.ts': 20_000,
  'new/src/b.ts': 8000,
  [HOSTILE]: 6000,
  'old/media/film.mp4': 100,
  'old/gone.iso': 30_000,
};
let browser;
afterAll(() => browser?.close());

async function open(flags = [], options = {}, files = FILES, sources = ['new']) {
  const cwd = folder(files);
  stocktake(['report', ...sources, ...flags, '-o', 'r.html'], { cwd });
  const page = await (browser ??= await openBrowser()).newPage(options);
  const url = pathToFileURL(join(cwd, 'r.html')).href;
  const surprises = [];
  page.on('request', (request) => request.url() !== url && surprises.push(request.url()));
  for (const event of ['pageerror', 'dialog', 'console']) {
    page.on(event, (what) => surprises.push(String(what.text?.() ?? what)));
  }
  onTestFinished(() => expect(surprises).toEqual([]));
  await page.goto(url);
  return page;
}

const crumbs = (page) => page.locator('#crumbs button').allTextContents();
const tile = (page, name) =>
  page.locator('.tile', { has: page.locator(`> .label > b:text-is("${name}")`) });
const colorOf = (locator) =>
  locator.evaluate((element) => getComputedStyle(element).backgroundColor);

test('it makes no request, runs no name, and gives each file its share of the area', async () => {
  const page = await open();
  expect(await page.title()).toBe('new · Stocktake');
  expect(await page.locator('td.name').allTextContents()).toContain(HOSTILE.slice(4));
  const area = async (name) =>
    tile(page, name)
      .boundingBox()
      .then(({ width, height }) => width * height);
  expect((await area('film.mp4')) / (await area('song.mp3'))).toBeCloseTo(60 / 9, 0);
  expect(await colorOf(tile(page, 'a.ts'))).toBe(await colorOf(tile(page, 'b.ts')));
  expect(await colorOf(tile(page, 'a.ts'))).not.toBe(await colorOf(tile(page, 'film.mp4')));
});

test('a click zooms in, and Back and the breadcrumb lead out', async () => {
  const page = await open();
  await tile(page, 'a.ts').click();
  expect(await crumbs(page)).toEqual(['new', 'src', 'lib']);
  await page.click('#crumbs button:text-is("src")');
  expect(await page.locator('#listing td.name').allTextContents()).toEqual(['lib/', 'b.ts']);
  await page.goBack();
  await expect.poll(() => crumbs(page)).toEqual(['new', 'src', 'lib']);
});

test('the keyboard does it all', async () => {
  const page = await open();
  await page.locator('#map > .tile[tabindex="0"]').focus();
  for (const key of ['ArrowRight', 'Enter']) {
    await page.keyboard.press(key);
  }
  expect(await crumbs(page)).toEqual(['new', 'src']);
  await page.keyboard.press('Escape');
  expect(await page.evaluate(() => document.activeElement.ariaLabel)).toMatch(/^src · 28\.0 kB/);
  await page.keyboard.type('/SONG');
  expect(await page.locator('#listing td.name').allTextContents()).toEqual(['media/song.mp3']);
  expect(await tile(page, 'film.mp4').getAttribute('class')).toContain('faded');
});

test('tables sort by figures, not by their text', async () => {
  const page = await open();
  const table = page.locator('section', { hasText: 'File types' });
  for (let clicks = 0; clicks < 2; clicks++) {
    await table.getByRole('button', { name: 'size' }).click();
  }
  expect(await table.locator('td.name').allTextContents()).toEqual(['.js', '.mp3', '.ts', '.mp4']);
});

test('it follows the dark theme, which the button overrides', async () => {
  const [light, dark] = [await open(), await open([], { colorScheme: 'dark' })];
  expect(await colorOf(dark.locator('body'))).not.toBe(await colorOf(light.locator('body')));
  await dark.click('#theme');
  expect(await colorOf(dark.locator('body'))).toBe(await colorOf(light.locator('body')));
});

test('a comparison is coloured by growth, and shows what is gone', async () => {
  const page = await open(['--against', 'old']);
  expect(await colorOf(tile(page, 'song.mp3'))).toBe(await colorOf(tile(page, 'b.ts')));
  expect(await colorOf(tile(page, 'gone.iso'))).not.toBe(await colorOf(tile(page, 'b.ts')));
  expect(await tile(page, 'gone.iso').textContent()).toContain('-30.0 kB');
});

test('what grew from almost nothing is not coloured as new', async () => {
  const page = await open(['--against', 'old']);
  const ofNew = await colorOf(page.locator('#legend li', { hasText: 'new' }).locator('i'));
  expect(await colorOf(tile(page, 'song.mp3'))).toBe(ofNew);
  expect(await colorOf(tile(page, 'film.mp4'))).not.toBe(ofNew);
});

test('what only moved is drawn once, as moved, and what grew inside it as growth', async () => {
  const photos = (place) => many(6, (index) => [`${place}/${index}.jpg`, 9000 + index]);
  const files = {
    ...photos('old/uploads'),
    'old/uploads/log': 100,
    ...photos('new/media'),
    'new/media/log': 30_100,
  };
  const page = await open(['--against', 'old'], {}, files);
  const swatch = (label) =>
    colorOf(page.locator('#legend li', { hasText: new RegExp(`^${label}`) }).locator('i'));
  expect(await tile(page, '0.jpg').count()).toBe(1);
  expect(await colorOf(tile(page, '0.jpg'))).toBe(await swatch('moved'));
  expect(await tile(page, 'log').textContent()).toBe('log+30.0 kB');
  expect(await page.locator('#listing tbody tr').allInnerTexts()).toEqual([
    'media/54.1 kB moved in\t7\t84.1 kB\t+30.0 kB',
    'uploads/54.1 kB moved out\t0\t0 B\t0 B',
  ]);
});

test('a huge tree is folded to a bounded one whose parts still add up', () => {
  const builder = new TreeBuilder(false);
  for (let folders = 0; folders < 300; folders++) {
    builder.add(`d${folders}`, true, 0, 0);
    for (let files = 0; files < 1000; files++) {
      builder.add(`d${folders}/f${files}`, false, 1, ((files * 7919 + folders) % 10_007) + 1);
    }
  }
  const tree = builder.finish('root');
  const leaves = tree.children.flatMap((child) =>
    child.children.length > 0 ? child.children : child,
  );
  expect(leaves.length).toBeLessThan(21_000);
  expect(leaves.reduce((sum, { bytes }) => sum + bytes, 0)).toBe(tree.bytes);
  expect(leaves.reduce((sum, { files }) => sum + files, 0)).toBe(300_000);
});

test('the chart of a trend stacks its series, and follows the pointer and the keys', async () => {
  const sizes = { old: [100, 50], mid: [300, 50], new: [600, 200] };
  const files = Object.entries(sizes).flatMap(([name, [big, small]]) => [
    [`${name}/big/a`, big],
    [`${name}/<img src=x onerror=alert(1)>/b`, small],
  ]);
  const page = await open(['--trend'], {}, Object.fromEntries(files), ['old', 'mid', 'new']);
  const said = () => page.locator('#plot').getAttribute('aria-valuetext');
  const heights = () =>
    page.locator('.fill').evaluateAll((all) => all.map((band) => band.getBBox().height));
  const [upper, lower] = await heights();
  expect(upper / lower).toBeCloseTo(700 / 600);
  expect(await said()).toBe('new: total 800 B');

  const box = await page.locator('.fill').last().boundingBox();
  await page.mouse.move(box.x + box.width / 2, box.y + box.height - 5);
  expect(await said()).toBe('mid: big/ 300 B');
  expect(await page.locator('#total').textContent()).toBe('350 B');
  await page.mouse.move(0, 0);

  await page.locator('#plot').focus();
  for (const key of ['Home', 'ArrowDown']) {
    await page.keyboard.press(key);
  }
  expect(await said()).toBe('old: <img src=x onerror=alert(1)>/ 50 B');
  await page.keyboard.press('Enter');
  expect(await heights()).toHaveLength(1);
  await page.keyboard.press('Escape');
  expect(await heights()).toHaveLength(2);
  await page.getByRole('button', { name: 'Files' }).click();
  expect(await said()).toBe('old: total 2');
});
