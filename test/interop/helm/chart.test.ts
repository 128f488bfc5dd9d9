import fs from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { packagePath, VERSION } from '#src/platform/package.js';
import { createDatabase } from '../../support/database.ts';
import { scratchFolder } from '../../support/files.ts';
import { flightcast, startServer } from '../../support/program.ts';
import { faultsOf, helm, render } from './tools.ts';

const LEAN = {
  api: { replicas: 1, autoscaling: { enabled: false }, disruptionBudget: { enabled: false } },
  migrations: { enabled: false },
  secrets: { adminKey: { name: '' } },
};

const FULL = {
  image: { repository: 'registry.example/flightcast', tag: '1.0', pullSecrets: ['pull'] },
  secrets: { webhookUrl: { name: 'hooks' }, webhookSecret: { name: 'hooks' } },
  env: { FLIGHTCAST_OFFLINE: true, FLIGHTCAST_RATE_LIMIT: 5_000_000, NOTE: 'a: "b" # c' },
  envFrom: [{ secretRef: { name: 'mlflow' } }],
  api: { podAnnotations: { team: 'ops' }, nodeSelector: { pool: 'web' } },
  worker: {
    autoscaling: { enabled: true },
    disruptionBudget: { enabled: true },
    tolerations: [{ key: 'batch', operator: 'Exists' }],
  },
  service: { type: 'LoadBalancer', annotations: { internal: 'true' } },
  tls: { secretName: 'pod-tls' },
  ingress: { enabled: true, className: 'web', host: '*.flights.example', tlsSecretName: 'edge-tls' },
  serviceMonitor: {
    enabled: true,
    labels: { release: 'prometheus' },
    tlsConfig: { serverName: 'flightcast' },
  },
  networkPolicy: { enabled: true, egress: [{ ports: [{ port: 5432 }, { port: 443 }] }] },
};

const kindsOf = (resources) => [...new Set(resources.map(({ kind }) => kind))].sort().join(' ');
const podsOf = (resources) => resources.flatMap(({ spec }) => spec.template ?? []);
const containerOf = (resources, name) =>
  podsOf(resources)
    .map(({ spec }) => spec.containers[0])
    .find((container) => container.name === name);

test.each([
  ['the defaults', {}, 'Deployment HorizontalPodAutoscaler Job PodDisruptionBudget Service'],
  ['lean values', LEAN, 'Deployment Service'],
  [
    'every option',
    FULL,
    'Deployment HorizontalPodAutoscaler Ingress Job NetworkPolicy PodDisruptionBudget Service ServiceMonitor',
  ],
])('with %s the chart lints and gives valid, locked-down resources', async (_, values, kinds) => {
  expect(await helm(['lint', '--strict'], values)).toContain('0 chart(s) failed');
  const resources = await render(values, 'a'.repeat(53));
  expect(kindsOf(resources)).toBe(kinds);
  expect(await faultsOf(resources)).toEqual([]);
  for (const { metadata } of resources) expect(metadata.name.length).toBeLessThanOrEqual(63);
  expect(podsOf(resources).length).toBeGreaterThan(1);
  for (const { spec } of podsOf(resources)) {
    expect(spec.securityContext.runAsNonRoot).toBe(true);
    expect(spec.containers[0].securityContext.readOnlyRootFilesystem).toBe(true);
  }
  for (const { metadata, spec } of resources.filter(({ kind }) =>
    /^(Service|PodDisruptionBudget)$/.test(kind),
  )) {
    const selector = Object.entries(spec.selector.matchLabels ?? spec.selector);
    const selected = podsOf(resources).filter((pod) =>
      selector.every(([key, value]) => pod.metadata.labels[key] === value),
    );
    expect(selected, metadata.name).toHaveLength(1);
  }
});

test('validation catches a misspelt field', async () => {
  const misspelt = JSON.stringify(await render(FULL))
    .replace('"readOnlyRootFilesystem"', '"readOnlyRootFileSystem"')
    .replace('"interval"', '"intervall"');
  const faults = (await faultsOf(JSON.parse(misspelt))).join('\n');
  expect(faults).toContain('readOnlyRootFileSystem');
  expect(faults).toContain('intervall');
});

test.each([
  [{ api: { replica: 3 } }, 'replica'],
  [{ api: { autoscaling: { minReplicas: 20 } } }, 'minReplicas'],
  [{ ingress: { enabled: true } }, 'host'],
  [{ env: { DATABASE_URL: 'postgres://in-the-open' } }, 'DATABASE_URL'],
  [{ secrets: { webhookUrl: { name: 'hooks' } } }, 'webhookSecret'],
])('the values %j are refused', async (values, named) => {
  await expect(render(values)).rejects.toMatchObject({ stderr: expect.stringContaining(named) });
});

test('settings reach the pods as they were written', async () => {
  const { env } = containerOf(await render(FULL), 'worker');
  expect(Object.fromEntries(env.map(({ name, value }) => [name, value]))).toMatchObject({
    FLIGHTCAST_OFFLINE: 'true',
    FLIGHTCAST_RATE_LIMIT: '5000000',
    NOTE: FULL.env.NOTE,
  });
});

test("the chart names this version, and the image's command", async () => {
  expect(parse(fs.readFileSync(packagePath('helm/Chart.yaml'), 'utf8')).appVersion).toBe(VERSION);
  const entrypoint = /^ENTRYPOINT (.*)$/m.exec(fs.readFileSync(packagePath('Dockerfile'), 'utf8'))[1];
  expect(containerOf(await render({}), 'api').command).toEqual(JSON.parse(entrypoint));
});

test('the program migrates, serves and stops with the rendered commands and environments', async () => {
  const resources = await render({ shutdown: { noticeSeconds: 1 } });
  const secret = { 'database-url': await createDatabase(), 'admin-key': 'an-admin-key-for-this-test' };
  const launchOf = (name) => {
    const { command, args, env } = containerOf(resources, name);
    expect(command).toEqual(['node', 'dist/src/cli/main.js']);
    const settings = env.map(({ name, value, valueFrom }) => [
      name,
      value ?? secret[valueFrom.secretKeyRef.key],
    ]);
    // Pods have their own ports and /tmp, and these processes do not.
    return {
      args,
      env: { ...Object.fromEntries(settings), PORT: '0', GRPC_PORT: '0', HOME: scratchFolder() },
    };
  };
  const job = launchOf('migrate');
  expect((await flightcast(job.args, job.env)).exitCode).toBe(0);

  for (const role of ['api', 'worker']) {
    const { args, env } = launchOf(role);
    expect(args[0]).toBe('serve');
    const server = await startServer(env, args.slice(1));
    onTestFinished(() => server.stop('SIGKILL'));
    const container = containerOf(resources, role);
    const probe = async (name) =>
      (await server.get(container[name].httpGet.path, { authorization: '' })).status;
    expect([await probe('startupProbe'), await probe('livenessProbe')]).toEqual([200, 200]);
    // The database is new, so the API has no model yet.
    expect(await probe('readinessProbe')).toBe(role === 'api' ? 503 : 200);
    expect((await server.get('/metrics')).status).toBe(200);
    expect((await server.stop()).exitCode).toBe(0);
    expect(fs.readdirSync(env.HOME)).toEqual([]);
  }
});
