// The Chromium that is installed, for tests, the benchmark and screenshots.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export function findBrowser() {
  const places = (process.env.PATH ?? '').split(delimiter);
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  return (
    process.env.CHROMIUM ??
    names.flatMap((name) => places.map((place) => join(place, name))).find(existsSync)
  );
}

export async function openBrowser() {
  const { chromium } = await import('playwright-core');
  const args = [
    '--disable-gpu',
    '--disable-quic',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
  ];
  return chromium.launch({ executablePath: findBrowser(), args });
}
