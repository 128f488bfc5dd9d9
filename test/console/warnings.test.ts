import fs from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { DAY, MINUTE } from '#src/aviation/instant.js';
import { writeScratchFile } from '../support/files.ts';
import { startWeatherService } from '../support/weather-service.ts';
import {
  accessibilityFaults,
  button,
  expectText,
  field,
  MARKUP,
  panel,
  PHONE,
  settled,
  sidewaysOverflow,
  useBrowser,
} from './browser.ts';
import { flightsCsv, useServer } from './service.ts';

const ADMIN_KEY = 'an-admin-key-for-the-console-tests';
const weather = await startWeatherService();
const server = useServer({ ...weather.env, FLIGHTCAST_ADMIN_KEY: ADMIN_KEY });
const open = useBrowser();
afterAll(() => weather.close());

async function signedIn(route, key = ADMIN_KEY) {
  // The first request is refused, since the console has no key yet.
  const page = await open(server, route, { expectsRefusals: true });
  await field(page, 'API key').fill(key);
  await page.keyboard.press('Enter');
  await page.getByRole('navigation').waitFor();
  return page;
}

async function expectAccessible(page) {
  await settled(page);
  expect(await accessibilityFaults(page)).toEqual([]);
  const desktop = page.viewportSize();
  await page.setViewportSize(PHONE);
  await page.emulateMedia({ colorScheme: 'dark' });
  await expect.poll(() => sidewaysOverflow(page)).toBe(0);
  await expect.poll(() => accessibilityFaults(page, ['color-contrast', 'target-size'])).toEqual([]);
  await page.setViewportSize(desktop);
  await page.emulateMedia({ colorScheme: 'light' });
}

const fact = (page, name) => page.locator('dl > div', { has: page.getByText(name, { exact: true }) });

test('what-if weather is never shown as a real report, even with its fields folded away', async () => {
  const page = await signedIn('/try');
  await field(page, 'Scheduled departure, local time').fill('2023-06-18T17:30');
  await field(page, 'As known at, local time').fill('2023-06-18T15:30');
  const fold = page.locator('summary', { hasText: 'what-if weather' });
  await fold.click();
  await field(page, 'Weather at the origin').fill('KEWR 181925Z 27010G35KT 1SM +TSRA OVC006 19/19 A2997');
  await field(page, 'Weather at the destination').fill('TAF KIAH 181720Z 1818/1924 27008KT P6SM FEW250');
  await fold.click();
  await button(page, 'Predict').click();
  const [verdict, used] = [panel(page, 'UA 464 EWR → IAH'), panel(page, 'Weather used')];
  await expectText(verdict, 'the weather that you gave for EWR and IAH');
  await expectText(used, /EWR\s+What-if[^]*Your own report[^]*IAH\s+Fresh[^]*What-if\s+Your own forecast/);
  await expectText(fold, 'What-if weather set');
  await expectAccessible(page);

  await button(page, 'Fill in the example').click();
  await button(page, 'Predict').click();
  await expectText(verdict, '5 Dec 2013');
  expect(await page.getByRole('main').innerText()).not.toContain('What-if');
});

describe('the overview', () => {
  test('gives the condition of the next retrain, and says why the last did not start', async () => {
    const route = '/v1/schedules/default/retrain';
    await server.request('PUT', route, { cron: '*/5 * * * * *' });
    await expect.poll(async () => (await server.get(route)).body.lastOutcome).not.toBeNull();
    await server.request('PUT', route, { cron: '0 3 29 2 *' });
    const page = await signedIn('/');
    await expectText(
      fact(page, 'Next retrain'),
      /Only if flights have changed\.\s+Last time, .*: Started no run: no flight has changed since run 1/,
    );
    await expectAccessible(page);
    await server.request('PUT', route, { enabled: false });
    await page.reload();
    await expectText(fact(page, 'Next retrain'), 'Turned off');
  });

  test('follows the flight and weather feeds without a reload', async () => {
    async function depart(ago) {
      const scheduledDeparture = new Date(Math.floor((Date.now() - ago) / MINUTE) * MINUTE);
      const flight = {
        carrier: 'UA',
        flightNumber: '1',
        origin: 'EWR',
        destination: 'ORD',
        scheduledDeparture,
      };
      const { status } = await server.post('/v1/flights', {
        flights: [{ ...flight, departureDelayMinutes: 0 }],
      });
      expect(status).toBe(200);
    }
    await depart(4 * DAY);
    weather.addMetar('KEWR');
    const page = await signedIn('/');
    await expectText(fact(page, 'Flights'), /Stale\s+Last movement 4 days ago/);
    await expectText(fact(page, 'Weather reports'), /Fresh\s+Newest report/);

    weather.fault = 'junk';
    await depart(3 * MINUTE);
    await expectText(fact(page, 'Flights'), /Fresh\s+Last movement \d minutes ago/);
    await expectText(fact(page, 'Weather reports'), /Failing[^]*none is a readable report/);
    await expectAccessible(page);
    weather.fault = undefined;
  });
});

describe('an upload with a key that may not read', () => {
  const file = (name, text) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(text) });
  const uploadPage = async (name) =>
    signedIn('/data', (await server.post('/v1/keys', { name, scopes: ['ingest'] })).body.key);

  test('is green only for a file without warnings, and gives the reasons beside a refusal', async () => {
    const page = await uploadPage('feed');
    await field(page, 'Files').setInputFiles([
      file('clean.csv', flightsCsv()),
      file('plans.csv', flightsCsv().replace('ARR_DELAY', 'SEATS')),
      file('reports.txt', 'KEWR 051751Z 31018G27KT 1/2SM +SN VV004 M03/M04 A2962\n'),
      file('bad.csv', flightsCsv(...Array(20).fill(`2022-03-01,UA,99,EWR,ORD,0800,0930,${MARKUP}`))),
    ]);
    await button(page, 'Upload').click();
    const notice = (tone, name) => page.locator(`.notice.${tone}`, { hasText: name });
    await expectText(notice('good', 'clean.csv'), '60 rows stored');
    await expectText(notice('warn', 'plans.csv'), 'cannot be trained on');
    await expectText(notice('warn', 'reports.txt'), 'name no month or year');
    await expectText(notice('bad', 'bad.csv'), /refused[^]*first 10 of 20[^]*Line 71: ARR_DELAY "<img/);
    expect(await page.locator('.notice.good').count()).toBe(1);
    expect(await page.locator('[data-injected]').count()).toBe(0);

    const fold = page.locator('summary', { hasText: 'How to read the files' });
    await fold.click();
    await field(page, 'Date of raw reports').fill('2024-01');
    await fold.click();
    await expectText(fold, 'Date of raw reports set');
    await expectAccessible(page);
  });

  test('tells a file that changed on disk from a service that does not answer', async () => {
    const page = await uploadPage('second-feed');
    const path = writeScratchFile('mended.csv', 'apples,pears\n1,2\n');
    await field(page, 'Files').setInputFiles(path);
    await page.route('**/v1/imports?*', (route) => route.abort());
    await button(page, 'Upload').click();
    await expectText(page.getByRole('alert'), 'The service did not answer');
    await page.unrouteAll();

    for (const change of [
      () => fs.rmSync(path),
      () => fs.utimesSync(path, new Date(), new Date(Date.now() + MINUTE)),
    ]) {
      await field(page, 'Files').setInputFiles(path);
      await button(page, 'Upload').click();
      await expectText(page.getByRole('alert'), 'mended.csv was refused');
      change();
      await button(page, 'Upload').click();
      await expectText(page.getByRole('alert'), 'mended.csv changed on disk after being chosen');
      fs.writeFileSync(path, 'apples,pears\n3,4\n');
    }
    fs.writeFileSync(path, flightsCsv());
    await field(page, 'Files').setInputFiles(path);
    await button(page, 'Upload').click();
    await expectText(page.locator('.notice.good'), 'mended.csv');
  });
});

test("the retrain dialog's example searches, and a list that would not be searched is warned of first", async () => {
  const page = await signedIn('/runs');
  await button(page, 'Start a retrain').click();
  const [dialog, changes] = [page.getByRole('dialog'), field(page, 'Changes for this run only')];
  await changes.fill(await changes.getAttribute('placeholder'));
  await expectText(dialog, 'It will search 2 settings');
  expect(await dialog.locator('.notice').count()).toBe(0);

  // Holding back the answers makes the press come before the warning, as it does for someone who pastes.
  let answer;
  const answered = new Promise((resolve) => (answer = resolve));
  await page.route('**/v1/runs/plan', (route) => answered.then(() => route.continue()));
  await changes.fill('model.hyperparameters.maxDepth: [5, 7]');
  await button(page, 'Start').click();
  answer();
  await expectText(page.getByRole('alert'), 'Nothing has started yet');
  await expectText(dialog.locator('.notice.warn'), /There is no search.*train\.fast to false/);
  expect((await server.get('/v1/runs')).body.total).toBe(1);
  await expectAccessible(page);
  await button(page, 'Start').click();
  await page.getByRole('heading', { name: 'Run 2' }).waitFor();
});
