import { defineConfig } from 'vitest/config';

// Tests import the service (`#src/…`) as it is compiled before each run. Node itself loads it, so a test, its threads
// and its child processes all run what ships, and source maps lead stack traces back to src/.
const project = (name, include, options = {}) => ({
  test: {
    name,
    include,
    globalSetup: ['test/support/build-setup.ts', 'test/support/postgres-setup.ts'],
    server: { deps: { external: [/\/dist\//] } },
    env: { FLIGHTCAST_OFFLINE: '1' },
    setupFiles: ['test/support/stack-traces.ts'],
    testTimeout: 180_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 30_000, interval: 100 } },
    ...options,
  },
});

export default defineConfig({
  test: {
    maxWorkers: 2,
    forceRerunTriggers: ['**/src/**/*.ts', '**/migrations/*.ts'],
    projects: [
      project('default', ['test/**/*.test.ts'], {
        exclude: ['test/{real,interop,console,package,cluster}/**'],
      }),
      project('real', ['test/real/**/*.test.ts'], { testTimeout: 600_000 }),
      project('interop', ['test/interop/**/*.test.ts'], { testTimeout: 600_000 }),
      project('console', ['test/console/**/*.test.ts']),
      project('package', ['test/package/**/*.test.ts'], { testTimeout: 600_000 }),
      project('cluster', ['test/cluster/**/*.test.ts'], { testTimeout: 900_000 }),
    ],
  },
});
