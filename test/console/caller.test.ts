import { exec } from 'node:child_process';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { EXAMPLE_REQUESTS } from '#src/predictions/request/examples.js';
import {
  accessibilityFaults,
  button,
  expectText,
  field,
  goTo,
  MARKUP,
  panel,
  useBrowser,
} from './browser.ts';
import { useServer } from './service.ts';

const ADMIN_KEY = 'an-admin-key-for-the-console-tests';
const server = useServer({ FLIGHTCAST_ADMIN_KEY: ADMIN_KEY });
const open = useBrowser();

async function signedIn(route, key, options = {}) {
  const page = await open(server, route, options);
  await field(page, 'API key').fill(key);
  await page.keyboard.press('Enter');
  await page.getByRole('navigation').waitFor();
  return page;
}

const createKey = async (name, scopes) => (await server.post('/v1/keys', { name, scopes })).body;

async function runCurlLine(page) {
  const line = await panel(page, 'The same request with curl').locator('pre').innerText();
  const { stdout } = await promisify(exec)(line, {
    env: { PATH: process.env.PATH, FLIGHTCAST_KEY: ADMIN_KEY },
  });
  return { line, answer: JSON.parse(stdout) };
}

describe('signing in', () => {
  test('refuses a wrong key, keeps a right one over a reload, and forgets it on signing out', async () => {
    const page = await open(server, '/runs', { expectsRefusals: true });
    for (const wrong of ['not-a-key', 'ключ']) {
      await field(page, 'API key').fill(wrong);
      await button(page, 'Sign in').click();
      await expectText(page.getByRole('alert'), 'unknown or was revoked');
    }
    expect(await accessibilityFaults(page)).toEqual([]);
    await field(page, 'API key').fill(` ${ADMIN_KEY} `);
    await button(page, 'Sign in').click();
    await page.getByRole('link', { name: 'Run 1' }).waitFor();
    await page.reload();
    await button(page, 'Sign out').click();
    await field(page, 'API key').waitFor();
    expect(
      await page.evaluate('JSON.stringify([sessionStorage, localStorage, location.href])'),
    ).not.toContain(ADMIN_KEY);
  });

  test('says which scope a key lacks, and asks for another once it is revoked', async () => {
    const { id, key } = await createKey('reader', ['read']);
    const page = await signedIn('/try', key, { expectsRefusals: true });
    await expectText(page.getByRole('main'), 'lacks the predict scope');
    await goTo(page, 'Runs');
    await button(page, 'Start a retrain').click();
    await expectText(page.getByRole('dialog'), 'lacks the admin scope');
    expect(await button(page, 'Start').count()).toBe(0);
    await button(page, 'Close').click();

    await server.request('DELETE', `/v1/keys/${id}`);
    await page.goto(`${server.url}/#/models`);
    await expectText(page.getByRole('main'), 'Your key no longer works');
  });

  test('takes a key that may only predict to the one page that it can use', async () => {
    const page = await signedIn('/', (await createKey('app', ['predict'])).key);
    await expectText(panel(page, 'UA 464 EWR → IAH'), /\d+%/);
    await goTo(page, 'Models');
    await expectText(page.getByRole('main'), 'lacks the read scope');
  });
});

describe('trying a flight', () => {
  test('opens on an answered example, and finds airports by keyboard', async () => {
    const page = await signedIn('/try', ADMIN_KEY);
    await expectText(panel(page, 'UA 464 EWR → IAH'), /5 Dec 2013, 20:00 UTC[^]*\d+%/);

    await field(page, 'Scheduled departure, local time').fill('2023-06-18T17:30');
    await field(page, 'As known at, local time').fill('2023-06-18T15:30');
    const destination = page.getByRole('combobox', { name: 'To', exact: true });
    await destination.fill("o'hare");
    const suggestions = page.getByRole('listbox', { name: 'To', exact: true });
    await expectText(suggestions.getByRole('option').first(), 'ORD');
    await page.keyboard.press('ArrowDown');
    await expectText(suggestions.getByRole('option', { selected: true }), 'ORD');
    await page.keyboard.press('Enter');
    await expect.poll(() => destination.inputValue()).toBe('ORD');
    for (const key of ['Tab', 'Enter']) await page.keyboard.press(key);
    const verdict = panel(page, 'UA 464 EWR → ORD');
    await verdict.waitFor();

    const { line, answer } = await runCurlLine(page);
    expect(line).not.toContain(ADMIN_KEY);
    const percent = (share) => `${Math.round(100 * share)}%`;
    expect(await verdict.locator('strong').innerText()).toBe(percent(answer.probability));
    const band = answer.bands.at(-1);
    await expectText(
      panel(page, 'How late'),
      new RegExp(`${band.atLeastMinutes} min or more\\s+${percent(band.probability)}`),
    );
    await expectText(panel(page, 'Why'), answer.reasons[0].text);
    await expectText(panel(page, 'Weather used'), answer.weather.destination.summary);
  });

  test('points at a wrong field, and keeps its text as text in the page and in the shell', async () => {
    const page = await signedIn('/try', ADMIN_KEY, { expectsRefusals: true });
    const text = `it's "$(echo run)" \`echo run\` \\ ${MARKUP}`;
    await page.getByText('Aircraft, model and what-if weather').click();
    const weather = field(page, 'Weather at the origin');
    await weather.fill(text);
    await button(page, 'Predict').click();
    await expect.poll(() => weather.getAttribute('aria-invalid')).toBe('true');

    const { line, answer } = await runCurlLine(page);
    await expectText(page.getByRole('alert'), answer.detail);
    const { stdout } = await promisify(exec)(`curl() { for word; do :; done; printf %s "$word"; }; ${line}`);
    expect(JSON.parse(stdout).weather.origin).toBe(text);
    expect(await page.locator('[data-injected]').count()).toBe(0);
  });

  test('opens by number where the example is stored, and follows the flight to its arrival', async () => {
    const flight = { ...EXAMPLE_REQUESTS.described, asOf: undefined };
    await server.post('/v1/flights', {
      flights: [{ ...flight, departureDelayMinutes: 251, arrivalDelayMinutes: 236 }],
    });
    await expect
      .poll(async () => (await server.post('/v1/predictions', EXAMPLE_REQUESTS.byNumber)).status)
      .toBe(200);
    const page = await signedIn('/try', ADMIN_KEY);
    const verdict = panel(page, 'UA 464 EWR → IAH');
    await expectText(verdict, /Status\s+Scheduled[^]*5 Dec 2013, 22:20 UTC/);
    expect(await field(page, 'Date').inputValue()).toBe('2013-12-05');

    await button(page, 'Use all that is known now').click();
    await button(page, 'Predict').click();
    await expectText(verdict, /100%[^]*The flight arrived [^]*Status\s+Arrived/);
    expect((await runCurlLine(page)).answer.status).toBe('arrived');
    expect(await accessibilityFaults(page)).toEqual([]);
  });
});
