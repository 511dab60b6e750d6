import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { benchText } from '../../support/bench-text.ts';
import { describeBrowser, launchBrowser, screenshot } from '../../support/browser.ts';
import { workspace } from '../../support/cli.ts';
import { startServer } from '../../support/server.ts';

const HOSTILE = ['</script><script>alert(1)</script>', '"><img/src=x/onerror=alert(1)>', "<!--&amp;'$&ü"];

/** An instance and an output of each name, and one net that nothing drives, for a warning. */
const HOSTILE_DESIGN = `
module part(input a, b, output y); wire n; and g(n, a, b); xor h(y, n, a); endmodule
module top(input a, b, output z, ${HOSTILE.map((name) => `\\${name}y `)});
  ${HOSTILE.map((name) => `part \\${name} (a, b, \\${name}y );`).join('\n')}
  wire \\${HOSTILE[0]}open ;
  and g(z, a, \\${HOSTILE[0]}open );
endmodule`;

describeBrowser('the report in Chromium', () => {
  let api: Awaited<ReturnType<typeof startServer>>;
  let browser: Awaited<ReturnType<typeof launchBrowser>>;
  beforeAll(async () => {
    [api, browser] = await Promise.all([startServer(), launchBrowser()]);
  });
  afterAll(() => Promise.all([api.close(), browser.close()]));

  /** Opens a job's report from a file. The test fails on any message, dialog or request. */
  async function open(text, request, options = {}) {
    const job = await api.run({ netlist: await api.upload('netlists', text), ...request });
    const path = join(workspace(), 'report.html');
    writeFileSync(path, await api.get(`/v1/jobs/${job.id}/report`));
    const page = await browser.newPage({ offline: true, ...options });
    const events = [];
    page.on('console', (message) => events.push(message.text()));
    page.on('pageerror', (error) => events.push(error.message));
    page.on('dialog', (dialog) => events.push(dialog.message()) && dialog.dismiss());
    page.on('request', (sent) => sent.isNavigationRequest() || events.push(sent.url()));
    onTestFinished(async () => {
      await page.close();
      expect(events).toEqual([]);
    });
    await page.goto(pathToFileURL(path).href);
    const lines = await api.get(`/v1/jobs/${job.id}/reasons?format=ndjson`);
    const items = JSON.parse(`[${lines.trim().replaceAll('\n', ',')}]`);
    const missed = items.map((row) => [
      row.site,
      row.type,
      row.status,
      row.reason,
      row.net,
      row.stoppedAt.join(' '),
    ]);
    return { page, job, missed, events };
  }

  const cellsOf = (page, selector) =>
    page.$$eval(`${selector} tbody tr`, (rows) =>
      rows.map(({ cells }) => [...cells].map((cell) => cell.textContent)),
    );

  async function expectList(page, rows, first = 0) {
    const shown = rows.slice(first, first + 20);
    const range = `${first + 1}–${first + shown.length} of ${rows.length.toLocaleString('en-US')}`;
    await expect.poll(() => page.textContent('#found'), { timeout: 30_000 }).toBe(range);
    expect(await cellsOf(page, '#list')).toEqual(shown);
  }

  it('searches, filters and pages through several batches, as the API lists them', async () => {
    const text = benchText(1, 4000).replace(/\bn(?=\d)/g, 'cluster/core/execute/vector/Lane/n');
    const { page, missed } = await open(text, { patterns: { random: { count: 2 } } });
    expect(missed.flat().join('').length).toBeGreaterThan(1.5 * 2 ** 20);
    await expectList(page, missed);
    await page.click('#next');
    await expectList(page, missed, 20);

    await page.fill('#search', 'lane/N*77/ SA1');
    const found = missed.filter(([site, type]) => site.includes('77/') && type === 'sa1');
    await expectList(page, found);
    await page.selectOption('#reason', { label: 'not-excited' });
    await expectList(
      page,
      found.filter((row) => row[3] === 'not-excited'),
    );
    await page.fill('#search', 'nowhere');
    await expect.poll(() => page.textContent('#found')).toBe('No fault matches');

    const net = await page.textContent('.pair a');
    await page.click('.pair a');
    await expectList(
      page,
      missed.filter((row) => row[4] === net),
    );
  });

  it('keeps names as text, and puts the worst blocks first', async () => {
    const patterns = await api.upload('patterns', '10 X000\n');
    const { page, job, missed } = await open(HOSTILE_DESIGN, { patterns, labels: { note: HOSTILE[1] } });
    await expectList(page, missed);
    const { items } = await api.get(`/v1/jobs/${job.id}/hierarchy?order=worst`);
    const blocks = (await cellsOf(page, '#blocks')).map(([name]) => name);
    expect(blocks).toEqual(items.map(({ instance }) => instance));
    expect(blocks).toEqual(expect.arrayContaining(HOSTILE));
    expect(await page.locator('#warnings li').allTextContents()).toEqual(job.result.warnings);
    expect(job.result.warnings.join()).toContain(HOSTILE[0]);
    expect((await cellsOf(page, '#mismatches')).map((row) => row[1])).toEqual(
      HOSTILE.map((name) => `${name}y/PO`),
    );
    expect(await page.locator('img').count()).toBe(0);

    await page.getByRole('link', { name: HOSTILE[1], exact: true }).click();
    await expectList(
      page,
      missed.filter(([site]) => site.startsWith(`${HOSTILE[1]}/`)),
    );
    await screenshot(page, 'report-names', { fullPage: true });
  });

  it.each([
    ['light', 1200],
    ['dark', 380],
  ])('draws every chart in %s, within %i pixels', async (colorScheme, width) => {
    const request = { patterns: { random: { count: 300 } }, detail: 'table' };
    const { page, job } = await open(benchText(2, 200), request, {
      colorScheme,
      viewport: { width, height: 900 },
    });
    await page.uncheck('#logarithmic');
    const blueShares = () =>
      page.$$eval('.chart canvas', (canvases) =>
        canvases.map((canvas) => {
          const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
          return (
            data.filter((red, at) => at % 4 === 0 && data[at + 2] > red + 120).length / (data.length / 4) >
            0.05
          );
        }),
      );
    await expect.poll(blueShares).toEqual([true, true, true, true]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    await page.hover('#histogram .u-over', { position: { x: 3, y: 50 } });
    const { total, detected } = job.result.faults;
    await expect
      .poll(() => page.textContent('#histogram .readout'))
      .toBe(`${total - detected} faults by 0 patterns`);
    await screenshot(page, `report-${colorScheme}`, { fullPage: true });
  });

  it('runs no script but its own', async () => {
    const { page, events } = await open(benchText(2, 20), { patterns: { random: { count: 2 } } });
    await page.evaluate(() =>
      document.body.append(
        Object.assign(document.createElement('script'), { text: 'document.title = "ran"' }),
      ),
    );
    expect(await page.title()).not.toBe('ran');
    await expect.poll(() => events.join()).toContain('Content Security Policy');
    events.length = 0;
  });
});
