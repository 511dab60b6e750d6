/** How long the report of a million faults takes to make, to open and to search. It needs Chromium. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { benchText } from '../test/support/bench-text.ts';

const GATES = 170_000;
const QUERIES = ['lane3*77/ sa1', 'site:core5/', 'sa'];

const folder = mkdtempSync(join(tmpdir(), 'faultline-report-'));
const [design, report] = ['design.bench', 'report.html'].map((name) => join(folder, name));

async function timed(label: string, work: () => unknown): Promise<void> {
  const started = performance.now();
  const remark = await work();
  console.log(`${label.padEnd(28)}${((performance.now() - started) / 1000).toFixed(2)} s  ${remark ?? ''}`);
}

function run(...flags: string[]): string {
  const args = ['dist/src/cli/main.js', 'run', design, '--random', '2', '--detail', 'table', ...flags];
  return String(execFileSync(process.execPath, args)).split('\n')[0];
}

const browser = await chromium.launch({
  executablePath: process.env.FAULTLINE_CHROMIUM ?? '/usr/bin/chromium',
  args: ['--disable-background-networking', '--disable-component-update'],
});
try {
  const place = (_: string, net: string): string => `core${+net >> 15}/lane${(+net >> 10) % 32}/n${net}`;
  writeFileSync(design, benchText(1, GATES).replace(/\bn(\d+)/g, place));
  await timed('Run', () => run());
  await timed('Run with --report', () => run('--report', report) && `${statSync(report).size} bytes`);

  const page = await browser.newPage({ offline: true });
  const finished = () => page.locator('#found', { hasText: /of|No/ }).textContent();
  await timed('Open, to the first rows', async () => {
    await page.goto(pathToFileURL(report).href);
    await page.waitForSelector('#list tbody tr');
  });
  await timed('Unpack the other rows', finished);
  for (const query of QUERIES)
    await timed(`Search "${query}"`, () => page.fill('#search', query).then(finished));
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
