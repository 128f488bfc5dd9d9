import fs from 'node:fs';
import path from 'node:path';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';

export const PHONE = { width: 360, height: 740 };

/** Markup that would run, or at least make an element, if a page ever took it for HTML. */
export const MARKUP = '<img src=x data-injected onerror=alert(1)>';

function findChromium() {
  const candidates = (process.env.PATH ?? '')
    .split(path.delimiter)
    .flatMap((folder) =>
      ['chromium', 'chromium-browser', 'google-chrome'].map((name) => path.join(folder, name)),
    );
  const found = process.env.FLIGHTCAST_CHROMIUM ?? candidates.find((file) => fs.existsSync(file));
  if (!found)
    throw new Error('Install Chromium, or set FLIGHTCAST_CHROMIUM to its program or to that of Chrome.');
  return found;
}

const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/** Chromium logs every refused request as an error, even one that the page then explains. */
const REFUSED_REQUEST = /^Failed to load resource/;

/**
 * One browser for the calling file. Gives `open(server, route, options)`, whose page fails the test if it logs an
 * error, calls another origin, opens a pop-up or, without `expectsRefusals`, has a request refused.
 */
export function useBrowser() {
  let browser;
  beforeAll(
    async () => void (browser = await chromium.launch({ executablePath: findChromium(), args: QUIET })),
  );
  afterAll(() => browser?.close());

  return async function open(server, route, { expectsRefusals = false, ...options } = {}) {
    const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
    context.setDefaultTimeout(90_000);
    const page = await context.newPage();
    const faults = [];
    page.on('pageerror', (error) => faults.push(`Uncaught: ${error.message}`));
    page.on('dialog', (dialog) => (faults.push(`Pop-up: ${dialog.message()}`), dialog.dismiss()));
    page.on('request', (request) => {
      if (new URL(request.url()).origin !== server.url) faults.push(`Left the origin: ${request.url()}`);
    });
    page.on('console', (message) => {
      if (message.type() === 'error' && !(expectsRefusals && REFUSED_REQUEST.test(message.text())))
        faults.push(`Logged: ${message.text()} ${message.location().url}`);
    });
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    await page.goto(`${server.url}/#${route}`);
    return page;
  };
}

export const button = (scope, name) => scope.getByRole('button', { name, exact: true });
export const panel = (page, name) => page.getByRole('region', { name, exact: true });
export const field = (scope, name) => scope.getByLabel(name, { exact: true });

/** Waits until the element's text holds `text`, a string or a pattern. */
export const expectText = (locator, text) =>
  expect.poll(() => locator.innerText(), { timeout: 90_000 }).toMatch(text);

export async function goTo(page, section) {
  await page.getByRole('navigation').getByRole('link', { name: section }).click();
}

/** Presses the dialog's confirming button and waits for it to close. */
export async function confirm(page, name) {
  await button(page.getByRole('dialog'), name).click();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
}

/** Waits until every part of the page has its data, and every chart is drawn. */
export async function settled(page) {
  const waiting = page.locator('.loading, .plot:not(:has(svg))').or(page.getByText('Loading…'));
  await page.locator('h1').waitFor();
  await expect.poll(() => waiting.count()).toBe(0);
}

/** By default every rule of axe-core, best practices included. */
export async function accessibilityFaults(page, rules = undefined) {
  if (!(await page.evaluate('"axe" in window'))) await page.evaluate(axe.source);
  const options = JSON.stringify({ resultTypes: ['violations'], runOnly: rules });
  const { violations } = await page.evaluate(`axe.run(document, ${options})`);
  return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}

export const sidewaysOverflow = (page) =>
  page.evaluate('document.documentElement.scrollWidth - document.documentElement.clientWidth');

export async function downloadedText(page, trigger) {
  const [download] = await Promise.all([page.waitForEvent('download'), trigger.click()]);
  return fs.readFileSync(await download.path(), 'utf8');
}
