import { expect, it, onTestFinished } from 'vitest';
import { UPLOAD_RESOURCES } from '../../src/http/routes/uploads.schema.ts';
import { describeBrowser, launchBrowser, screenshot } from '../support/browser.ts';
import { startServer } from '../support/server.ts';

describeBrowser('Swagger UI', () => {
  it('takes a token and three files, and shows the coverage', async () => {
    const [api, browser] = await Promise.all([startServer({ tokens: ['secret'] }), launchBrowser()]);
    onTestFinished(() => browser.close().then(api.close));
    const page = await browser.newPage({ viewport: { width: 1200, height: 900 } });
    const troubles = [];
    page.on('pageerror', (error) => troubles.push(error.message));
    page.on(
      'request',
      (request) =>
        /^(data|blob):/.test(request.url()) ||
        request.url().startsWith(api.url) ||
        troubles.push(request.url()),
    );
    await page.goto(api.url);

    await page.getByRole('button', { name: 'Authorize' }).first().click();
    await page.locator('.modal-ux input').fill('secret');
    await page.locator('.modal-ux button.authorize').click();
    await page.locator('.modal-ux button.btn-done').click();

    const operation = page.locator('#operations-simulations-simulate');
    const field = (name) => operation.locator(`tr[data-property-name="${name}"] input`).first();
    const execute = async () => {
      const answered = page.waitForResponse(/v1\/simulations/);
      await operation.getByRole('button', { name: 'Execute' }).click();
      return (await answered).json();
    };
    await operation.locator('.opblock-summary-control').click();
    await operation.getByRole('button', { name: 'Try it out' }).click();

    await field('netlist').setInputFiles('examples/alu4.bench');
    await field('random').fill('64');
    await page.waitForTimeout(500); // Its text inputs hand on their value after a delay.
    await screenshot(page, 'form');
    expect(await execute()).toMatchObject({ state: 'succeeded', result: { patterns: 64 } });

    await field('random').fill('');
    await operation.locator('tr[data-property-name="library"] button').click();
    await field('library').setInputFiles({
      name: 'demo.lib',
      mimeType: 'text/plain',
      buffer: Buffer.from(UPLOAD_RESOURCES[1].sample),
    });
    await field('patterns').setInputFiles('examples/alu4.patterns');
    await page.waitForTimeout(500);
    const job = await execute();
    expect(job).toMatchObject({ state: 'succeeded', result: { patterns: 11 } });
    expect(job.request).toEqual(
      (await api.run({ netlist: job.request.netlist, patterns: job.request.patterns })).request,
    );
    await operation
      .locator('.live-responses-table')
      .getByText(String(job.result.faults.coverage))
      .first()
      .waitFor();
    await screenshot(operation.locator('.live-responses-table'), 'answer');
    expect((await api.get('/v1/libraries')).total).toBe(1);
    expect(troubles).toEqual([]);
  });
});
