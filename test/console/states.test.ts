import { expect, test } from 'vitest';
import { createDatabase } from '../support/database.ts';
import { button, expectText, goTo, useBrowser } from './browser.ts';
import { useServer } from './service.ts';

const server = useServer({}, createDatabase);
const open = useBrowser();

test('with no data, each page says what to do first', async () => {
  const page = await open(server, '/', { expectsRefusals: true });
  const advice = {
    Overview: /No model yet\s+Upload flights/,
    'Try a flight': /No model yet\s+Upload flights/,
    Runs: /No runs yet\s+Upload flights/,
    Models: /No model yet\s+Upload flights/,
    Drift: /No model yet\s+Upload flights/,
    Alerts: /No alerts\s+There is nothing to do/,
    Data: /Nothing has been imported\s+Upload files/,
  };
  for (const [section, text] of Object.entries(advice)) {
    await goTo(page, section);
    await expectText(page.getByRole('heading', { level: 1 }), section);
    await expectText(page.getByRole('main'), text);
  }
  await page.getByRole('link', { name: 'See the profile' }).click();
  await expectText(page.getByRole('main'), 'No flights in these days');
});

test('a wrong address says so', async () => {
  const page = await open(server, '/runs/99', { expectsRefusals: true });
  await expectText(page.getByRole('alert'), (await server.get('/v1/runs/99')).body.detail);
  await page.goto(`${server.url}/#/nowhere`);
  await expectText(page.getByRole('main'), 'This address leads nowhere');
});

test('a slow or lost connection shows, and trying again recovers', async () => {
  const page = await open(server, '/alerts', { expectsRefusals: true });
  let hangUp;
  const hungUp = new Promise((resolve) => (hangUp = resolve));
  await page.route('**/v1/runs?*', (route) => hungUp.then(() => route.abort()));
  await goTo(page, 'Runs');
  await expectText(page.getByRole('main'), 'Loading…');
  hangUp();
  await expectText(page.getByRole('alert'), 'The service did not answer');
  await page.unrouteAll();
  await button(page, 'Try again').click();
  await expectText(page.getByRole('main'), 'No runs yet');
});

test('the keyboard reaches the content at once, and follows a change of page', async () => {
  const page = await open(server, '/');
  await page.getByRole('navigation').waitFor();
  await page.keyboard.press('Tab');
  await expectText(page.locator(':focus'), 'Skip to content');
  for (const key of ['Tab', 'Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
  await page.locator('main:focus').waitFor();
  expect(await page.title()).toBe('Runs · Flightcast');
  await page.keyboard.press('Tab');
  await expectText(page.locator(':focus'), 'Start a retrain');
});
