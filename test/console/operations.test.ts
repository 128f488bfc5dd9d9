import { describe, expect, test } from 'vitest';
import {
  accessibilityFaults,
  button,
  confirm,
  downloadedText,
  expectText,
  field,
  goTo,
  MARKUP,
  panel,
  PHONE,
  settled,
  sidewaysOverflow,
  useBrowser,
} from './browser.ts';
import { finishedRun, flightsCsv, SMALL_GRID, useServer } from './service.ts';

const server = useServer();
const open = useBrowser();
const read = async (route) => (await server.get(route)).body;
const model = () => read('/v1/models/default');
const csvFile = (name, text) => ({ name, mimeType: 'text/csv', buffer: Buffer.from(text) });

async function startRun(page, overrides) {
  await button(page, 'Start a retrain').click();
  await field(page, 'Experiment').waitFor();
  await field(page, 'Changes for this run only').fill(overrides);
  await button(page, 'Start').click();
}

// One operator's day: each test goes on from where the one before left the service.
describe('an operator', () => {
  test('pins the model, retrains it, and reads and compares the results', async () => {
    const page = await open(server, '/models/default');
    await button(page, 'Pin').click();
    await field(page, 'Reason').fill(MARKUP);
    await confirm(page, 'Pin');
    await expectText(panel(page, 'History'), MARKUP);

    await goTo(page, 'Runs');
    await startRun(page, JSON.stringify(SMALL_GRID));
    await page.getByRole('progressbar', { name: 'Progress of run 2' }).waitFor();
    await panel(page, 'Hold-out scores').waitFor({ timeout: 170_000 });
    const { holdout, result } = await read('/v1/runs/2');
    await expectText(page.getByRole('row', { name: /^ROC area/ }), holdout.aucRoc.toFixed(3));
    await expectText(
      page.getByRole('row', { name: /^Was late/ }),
      new RegExp(`${holdout.confusion.truePositives}\\s.*caught`),
    );
    await expectText(page.getByRole('row', { name: /Chosen/ }), result.crossValidation.best.score.toFixed(3));
    await button(page, 'Show folds of maxDepth 2').click();
    await expectText(
      page.getByRole('row', { name: /^Fold 2/ }),
      result.crossValidation.grid[0].folds[1].aucRoc.toFixed(3),
    );
    await panel(page, 'ROC curve').getByText('Show as a table').click();
    await expect.poll(() => panel(page, 'ROC curve').locator('tbody tr').count()).toBe(result.curve.length);
    expect(await downloadedText(page, button(page, 'report.html'))).toBe(
      await read('/v1/runs/2/artifacts/report.html'),
    );

    await goTo(page, 'Runs');
    await field(page, 'Compare run 1').check();
    await field(page, 'Compare run 2').check();
    await button(page, 'Compare the two runs').click();
    await expectText(panel(page, 'Settings that differ'), /train\.fast\s+true\s+false/);
    await expectText(panel(page, 'ROC curve'), /Run 1[^]*Run 2/);
  });

  test('shadows, promotes and rolls back, each only after confirming', async () => {
    // The decision follows the end of the run. The pin holds back a good candidate, and a worse one is rejected.
    const decision = async () =>
      (await read('/v1/models/default/history')).items.find(({ action }) =>
        ['held', 'rejected'].includes(action),
      );
    await expect.poll(decision).toBeDefined();
    const page = await open(server, '/models/default');
    const candidate = panel(page, 'Versions')
      .getByRole('row')
      .filter({ has: button(page, 'Promote version 2') });
    await expectText(candidate, (await decision()).reason);
    await button(page, 'Shadow version 2').click();
    await confirm(page, 'Start the shadow');
    expect(await model()).toMatchObject({ servingVersion: 1, shadowVersion: 2 });
    await button(page, 'Stop the shadow').click();
    await expect.poll(model).toMatchObject({ shadowVersion: null });

    await button(page, 'Promote version 2').press('Enter');
    await page.getByRole('dialog').waitFor();
    expect(await accessibilityFaults(page)).toEqual([]);
    await page.keyboard.press('Escape');
    await expectText(page.locator(':focus'), /^Promote$/);
    expect(await model()).toMatchObject({ servingVersion: 1 });

    await page.keyboard.press('Enter');
    await confirm(page, 'Promote');
    await expectText(panel(page, 'Serving'), 'default, version 2');
    await button(page, 'Roll back').click();
    await confirm(page, 'Roll back');
    await expectText(panel(page, 'Versions'), 'Rolled back to version 1');
    await button(page, 'Unpin').click();
    await confirm(page, 'Unpin');
    expect(await model()).toMatchObject({ servingVersion: 1, pinned: false });
  });

  test('is told of a wrong setting, and cancels a long run', async () => {
    const page = await open(server, '/runs', { expectsRefusals: true });
    await startRun(page, 'model.hyperparameters.maxDept: 3');
    await expectText(page.getByRole('alert'), 'maxDept');
    await button(page, 'Close').click();
    await startRun(
      page,
      'model.hyperparameters: { maxIter: 5000, maxDepth: [8, 9, 10], stepSize: 0.001 }\ntrain.fast: false',
    );
    await button(page, 'Cancel run 3').click();
    await confirm(page, 'Cancel the run');
    await expectText(page.getByRole('main'), 'Cancelled');
    expect(await read('/v1/runs/3')).toMatchObject({ status: 'cancelled' });
  });

  test('checks for drift and reads the distributions', async () => {
    const earlier = await server.post('/v1/drift-reports', { from: '2023-06-01', to: '2023-06-10' });
    expect(earlier.status).toBe(201);
    const page = await open(server, '/drift');
    await button(page, 'Check for drift').click();
    await field(page, 'First day (UTC)').fill('2023-06-11');
    await field(page, 'Last day (UTC)').fill('2023-06-20');
    await confirm(page, 'Check');
    const report = await read('/v1/drift-reports/2');
    await expectText(panel(page, '11 Jun 2023 to 20 Jun 2023'), report.summary);

    await field(page, 'Find an input').fill('originWindKnots_0h');
    await button(page, 'Origin wind (kt)').click();
    const details = panel(page, 'Origin wind (kt)');
    await details.getByText('Show as a table').click();
    const [bin] = report.features.find(({ name }) => name === 'originWindKnots_0h').histogram;
    const cells = details.locator('tbody tr').first().getByRole('cell');
    await cells.first().waitFor();
    const [label, reference, current] = await cells.allInnerTexts();
    expect(label).toBe(bin.label);
    expect(parseFloat(reference)).toBeCloseTo(100 * bin.reference, 0);
    expect(parseFloat(current)).toBeCloseTo(100 * bin.current, 0);

    await goTo(page, 'Drift');
    await expectText(panel(page, 'Quality over time'), /10 Jun 2023[^]*20 Jun 2023/);
  });

  test('uploads flights, reads the rejected rows, and is told why a file is refused', async () => {
    const page = await open(server, '/data', { expectsRefusals: true });
    const name = `${MARKUP}.csv`;
    await field(page, 'Files').setInputFiles(
      csvFile(name, flightsCsv(`2022-03-01,UA,99,${MARKUP},ORD,0800,0930,5`)),
    );
    await button(page, 'Upload').click();
    await expectText(panel(page, 'Upload'), `${name}: 60 rows stored, 0 already known, 1 rejected.`);
    await expectText(panel(page, 'Coverage by month'), 'Mar 2022');

    await button(page, `See 1 row of ${name}`).click();
    await expectText(page.getByRole('dialog'), `UA,99,${MARKUP},ORD`);
    expect(await downloadedText(page, button(page, 'Download as CSV'))).toMatch(/^line,reason,text\r?\n62,/);
    expect(await page.locator('[data-injected]').count()).toBe(0);
    await button(page, 'Close').click();

    await field(page, 'Files').setInputFiles(csvFile('fruit.csv', 'apples,pears\n1,2\n'));
    await button(page, 'Upload').click();
    await expectText(page.getByRole('alert'), 'fruit.csv');
    await expectText(page.getByRole('row', { name: /fruit\.csv/ }), 'Refused');
  });

  test('changes, deletes and adds a schedule', async () => {
    const page = await open(server, '/schedules', { expectsRefusals: true });
    await button(page, 'Change retrain of default').click();
    await field(page, 'When (cron)').fill('61 4 * * *');
    await button(page, 'Save').click();
    await expectText(page.getByRole('alert'), /cron/i);
    await field(page, 'When (cron)').fill('30 4 * * 0');
    await field(page, 'Time zone').fill('America/Chicago');
    await field(page, 'Turned on').uncheck();
    await confirm(page, 'Save');
    await expectText(
      page.getByRole('row', { name: /^Retrain/ }),
      /04:30.*Sunday \(America\/Chicago\)[^]*Turned off/,
    );

    await button(page, 'Delete retrain of default').click();
    await confirm(page, 'Delete');
    await page.getByRole('row', { name: /^Retrain/ }).waitFor({ state: 'detached' });
    await button(page, 'Add a schedule').click();
    await field(page, 'Experiment').selectOption('default');
    await field(page, 'When (cron)').fill('0 3 29 2 *');
    await confirm(page, 'Add');
    await goTo(page, 'Overview');
    await expectText(page.getByRole('main'), /Next retrain\s+in .*\s+29 Feb \d{4}, 03:00 UTC/);
  });

  test('sees a failed run as an alert, and acknowledges it', async () => {
    const run = await finishedRun(server, { 'label.thresholdMinutes': 1400 });
    expect(run.status).toBe('failed');
    const page = await open(server, '/');
    const alert = page.getByRole('row', { name: /Run failed/ });
    await expectText(alert, run.error);
    await alert.getByRole('button', { name: 'Acknowledge' }).click();
    await alert.waitFor({ state: 'detached' });
    await goTo(page, 'Alerts');
    await expectText(alert, 'Acknowledged by anonymous');
  });

  test('finds every page accessible in light and dark, and none too wide for a phone', async () => {
    const headings = {
      '/': 'Overview',
      '/try': 'Try a flight',
      '/runs': 'Runs',
      '/runs/2': 'Run 2',
      '/runs/1/compare/2': 'Runs 1 and 2 compared',
      '/models': 'Models',
      '/models/default': 'Model default',
      '/drift': 'Drift',
      '/drift/2': 'Drift report 2',
      '/data': 'Data',
      '/data/profile': 'Profile',
      '/schedules': 'Schedules',
      '/alerts': 'Alerts',
    };
    const [desktop, phone] = [
      await open(server, '/'),
      await open(server, '/', { viewport: PHONE, colorScheme: 'dark' }),
    ];
    for (const [route, name] of Object.entries(headings)) {
      for (const page of [desktop, phone]) {
        await page.goto(`${server.url}/#${route}`);
        await page.getByRole('heading', { level: 1, name, exact: true }).waitFor();
        await settled(page);
      }
      expect.soft(await accessibilityFaults(desktop), route).toEqual([]);
      expect.soft(await accessibilityFaults(phone, ['color-contrast', 'target-size']), route).toEqual([]);
      expect.soft(await sidewaysOverflow(phone), route).toBe(0);
      expect.soft(await desktop.locator('[data-injected], [role=alert]').count(), route).toBe(0);
    }
  }, 600_000);
});
