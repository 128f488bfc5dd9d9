import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { afterEach, expect, it, vi } from 'vitest';
import { packagePath } from '#src/platform/package.js';
import { SETTING_NAMES, unknownSettingWarnings } from '#src/settings.js';
import { createDatabase } from '../support/database.ts';
import { flightcast } from '../support/program.ts';

const WRONG = {
  DATABASE_URL: 'mysql://user:hidden@localhost/flights',
  PORT: 'http://user:hidden@localhost',
  FLIGHTCAST_LOG_LEVEL: 'loud',
  FLIGHTCAST_ADMIN_KEY: 'hidden-é',
  FLIGHTCAST_TLS_KEY: 'hidden',
  FLIGHTCAST_WEBHOOK_URL: 'http://localhost/hidden',
  FLIGHTCAST_WEATHER_STATIONS: 'Boston',
  FLIGHTCAST_RUN_LIMIT_HOURS: '-1',
};

afterEach(() => vi.unstubAllEnvs());

it.each(['serve', 'keys list'])('%s names every wrong value at once, and no secret', async (command) => {
  const { exitCode, stderr } = await flightcast(command.split(' '), WRONG);
  expect(exitCode).toBe(2);
  expect(Object.keys(WRONG).filter((name) => !stderr.includes(name))).toEqual([]);
  expect(stderr).not.toContain('hidden');
});

it.each(['runs', 'models'])(
  '%s ignores wrong settings that it does not use, and warns of an unknown one',
  async (command) => {
    const { exitCode, stderr } = await flightcast([command, 'list'], {
      DATABASE_URL: await createDatabase(),
      FLIGHTCAST_ROLE: 'none',
      FLIGHTCAST_TLS_KEY: 'alone',
      FLIGHTCAST_WEATHER_URL: 'nowhere',
      FLIGHTCAST_WEATHER_INTERVAL_SECONDS: 'often',
      FLIGHTCAST_WEATHER_TIMEOUT_SECONDS: 'never',
      FLIGHTCAST_FLIGHT_FEED_STALE_MINUTES: 'few',
      FLIGHTCAST_HISTORY_CACHE_ROWS: 'many',
      FLIGHTCAST_MAX_FILE_MB: 'large',
      FLIGHTCAST_THREDS: '2',
    });
    expect([exitCode, stderr.match(/FLIGHTCAST_\w+/g)]).toEqual([
      0,
      ['FLIGHTCAST_THREDS', 'FLIGHTCAST_THREADS'],
    ]);
  },
);

it('spares the names of Kubernetes and of other tools', () => {
  const spared =
    'KEY DATA PYTHON CHROMIUM SERVICE_HOST API_SERVICE_PORT_GRPC API_PORT API_PORT_3000_TCP_ADDR';
  for (const name of spared.split(' ')) vi.stubEnv(`FLIGHTCAST_${name}`, 'tcp://127.0.0.1:3000');
  vi.stubEnv('FLIGHTCAST_PORT', '3000');
  expect(unknownSettingWarnings()).toEqual([expect.stringMatching(/^FLIGHTCAST_PORT .* is PORT\.$/)]);
});

it('lists the settings of every folder', async () => {
  const files = fs
    .readdirSync(packagePath('src'), { recursive: true })
    .filter((file) => file.endsWith('.settings.ts'));
  const described = files.flatMap((file) =>
    fs.readFileSync(packagePath(`src/${file}`), 'utf8').match(/(?<=(?:setting|optional)\(\s*')\w+/g),
  );
  expect(SETTING_NAMES.toSorted()).toEqual(described.toSorted());
});

it('has a current page in the manual: run `npm run generate:settings`', () => {
  const page = execFileSync(process.execPath, [packagePath('scripts/settings-page.js')], {
    encoding: 'utf8',
  });
  expect(fs.readFileSync(packagePath('docs/settings.md'), 'utf8')).toBe(page);
});
