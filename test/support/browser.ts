import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { describe } from 'vitest';

const onPath = (name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name));
const executablePath =
  process.env.FAULTLINE_CHROMIUM ??
  ['chromium', 'chromium-browser', 'google-chrome'].flatMap(onPath).find(existsSync);

/** A suite that needs Chromium, and reports itself as skipped without it. */
export const describeBrowser = describe.skipIf(!executablePath);

/** Headless Chromium, with its own use of the network switched off. */
export function launchBrowser() {
  const args = [
    '--disable-gpu',
    '--disable-quic',
    '--no-first-run',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
  ];
  return chromium.launch({ executablePath, args });
}

/** Saves a picture of a page or an element, if `FAULTLINE_SCREENSHOTS` names a directory. */
export async function screenshot(subject, name, options = {}) {
  const folder = process.env.FAULTLINE_SCREENSHOTS;
  if (folder) await subject.screenshot({ path: join(folder, `${name}.png`), ...options });
}
