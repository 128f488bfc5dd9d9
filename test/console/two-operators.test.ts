import { beforeAll, expect, test } from 'vitest';
import { BUNDLE_TYPE } from '../models/variants.ts';
import { button, confirm, expectText, field, panel, useBrowser } from './browser.ts';
import { useServer } from './service.ts';

// Without a worker, runs stay queued.
const server = useServer({ FLIGHTCAST_ROLE: 'api' });
const browse = useBrowser();
const open = (route) => browse(server, route, { expectsRefusals: true });
const read = async (route) => (await server.get(route)).body;
const MODEL = '/v1/models/default';
const SCHEDULE = '/v1/schedules/default/retrain';
const promote = (version) => server.post(`${MODEL}/promote`, { version });
const press = (page, name) => button(page.getByRole('dialog'), name).click();
const expectRefusal = (page, text) => expectText(page.getByRole('dialog').getByRole('alert'), text);

/** The next POST to the route is carried out, but its answer does not reach the page. */
async function loseAnswer(page, path) {
  await page.route(server.url + path, async (route) => {
    if (route.request().method() !== 'POST') return route.fallback();
    await route.fetch();
    await route.abort();
    await page.unroute(server.url + path);
  });
}

beforeAll(async () => {
  const bundle = await (await fetch(`${server.url}${MODEL}/versions/1/bundle`)).arrayBuffer();
  for (const version of [2, 3, 4]) {
    await server.post(`${MODEL}/versions`, new Uint8Array(bundle), BUNDLE_TYPE);
    await promote(version);
  }
});

test('a rollback happens once, for two who confirm it and for one who lost the answer', async () => {
  const [first, second] = [await open('/models/default'), await open('/models/default')];
  for (const page of [first, second]) await button(page, 'Roll back').click();
  await loseAnswer(first, `${MODEL}/rollback`);
  await press(first, 'Roll back');
  await expectRefusal(first, 'did not answer');
  // The page behind the dialog has caught up, and the question has not changed.
  await expectText(panel(first, 'Serving'), 'default, version 3');
  await expectText(first.getByRole('dialog'), 'Roll back to version 3?');
  for (const page of [first, second]) {
    await press(page, 'Roll back');
    await expectRefusal(page, 'serves already');
  }
  expect((await read(MODEL)).servingVersion).toBe(3);
});

test('a pin or a promotion is refused once another version has come to serve', async () => {
  const page = await open('/models/default');
  await button(page, 'Pin').click();
  await promote(4);
  await press(page, 'Pin');
  await expectRefusal(page, 'Version 4 of "default" serves now');
  await press(page, 'Close');
  await expectText(panel(page, 'Serving'), 'default, version 4');
  await button(page, 'Promote version 1').click();
  await promote(2);
  await press(page, 'Promote');
  await expectRefusal(page, 'Version 2 of "default" serves now');
  expect(await read(MODEL)).toMatchObject({ servingVersion: 2, pinned: false });
});

test('a double click starts one run, and so does trying again after a lost answer', async () => {
  const page = await open('/runs');
  async function openDialog() {
    await page.goto(`${server.url}/#/runs`);
    await button(page, 'Start a retrain').click();
    await field(page, 'Experiment').waitFor();
  }
  await openDialog();
  await button(page, 'Start').dblclick();
  await page.waitForURL(/runs\/2$/);

  await openDialog();
  await loseAnswer(page, '/v1/runs');
  await press(page, 'Start');
  await expectRefusal(page, 'did not answer');
  await page.reload();
  await openDialog();
  await press(page, 'Start');
  await page.waitForURL(/runs\/3$/);
  expect((await read('/v1/runs')).total).toBe(3);
});

test('a form that is sent twice before the page can redraw makes one request', async () => {
  const page = await open('/drift');
  let requests = 0;
  page.on('request', (request) => (requests += Number(request.method() === 'POST')));
  await button(page, 'Check for drift').click();
  await page
    .getByRole('dialog')
    .locator('form')
    .evaluate((form) => [form.requestSubmit(), form.requestSubmit()]);
  await page.waitForURL(/drift\/\d+$/);
  expect(requests).toBe(1);
});

test('a schedule dialog that was already open undoes nothing that someone else did', async () => {
  const page = await open('/schedules');
  await button(page, 'Change retrain of default').click();
  await server.request('PUT', SCHEDULE, { enabled: false, timeZone: 'Europe/Paris' });
  await field(page, 'When (cron)').fill('30 4 * * 0');
  await confirm(page, 'Save');
  await page.getByText('It was turned off meanwhile').waitFor();
  expect(await read(SCHEDULE)).toMatchObject({
    cron: '30 4 * * 0',
    enabled: false,
    timeZone: 'Europe/Paris',
  });

  await button(page, 'Change retrain of default').click();
  await server.request('DELETE', SCHEDULE);
  await confirm(page, 'Save');
  await expectText(page.locator('.announcements'), 'has no retrain schedule');
  expect((await server.get(SCHEDULE)).status).toBe(404);

  await button(page, 'Add a schedule').click();
  await field(page, 'When (cron)').fill('0 3 * * *');
  await field(page, 'Experiment').selectOption('default');
  await server.request('PUT', SCHEDULE, { cron: '0 5 * * *' });
  await press(page, 'Add');
  await expectRefusal(page, 'has a retrain schedule already');
  expect((await read(SCHEDULE)).cron).toBe('0 5 * * *');
});
