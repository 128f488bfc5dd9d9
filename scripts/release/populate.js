// Has a release write a row into each of its tables.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { flightFile, lastDayFlights, weatherFile } from './history.js';
import { until } from './program.js';

const TREES = `# Comments are kept too.
name: trees
features: { weatherOriginDepthHours: 1, weatherDestinationDepthHours: 1 }
model: { modelType: xgboost, hyperparameters: { maxIter: 12, maxDepth: 3, stepSize: 0.2 } }
train: { fast: true, sliceRows: 0 }
`;

// With no L1 penalty every feature has a weight, so a change in the meaning of any shows in the probabilities.
const LINEAR = `name: regression
features: { weatherOriginDepthHours: 1, weatherDestinationDepthHours: 1 }
model: { modelType: logisticregression, hyperparameters: { regParam: 0.1, elasticNetParam: 0 } }
train: { fast: true, sliceRows: 0 }
`;

const SEARCH = [
  'train.fast=false',
  'model.hyperparameters.maxIter=150',
  'train.crossValidation.numFolds=2',
  'model.hyperparameters.maxDepth=[2,3]',
];

/** Downloads the flights, and the airline table that comes with them, from a stand-in for BTS. */
async function downloadFlights(program) {
  const airlines = 'Code,Description\n"19977","United Air Lines Inc.: UA"\n';
  const server = createServer(({ url }, response) =>
    response.end(url.startsWith('/PREZIP/') ? flightFile() : airlines),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  const online = program.with({
    FLIGHTCAST_OFFLINE: '0',
    FLIGHTCAST_BTS_URL: url,
    FLIGHTCAST_IEM_URL: url,
    FLIGHTCAST_WEATHER_URL: url,
    FLIGHTCAST_DOWNLOAD_PAUSE_SECONDS: '0',
  });
  await online.run('download', '--from', '2023-06', '--no-weather').finally(() => server.close());
}

/** Resolves with a key that may do anything, and the id of a finished run. */
export async function fillDatabase(program) {
  const run = (line) => program.run(...line.split(' '));
  const key = (await run('keys create operator --scopes admin --rate 500')).trim();
  await run('keys create former-app --scopes predict,read');
  await run('keys revoke former-app');

  await downloadFlights(program);
  await run(`import ${program.writeFile('weather.txt', weatherFile())} --reports-until 2023-06`);
  await program.serving(key, (call) => call('/v1/flights', { flights: lastDayFlights() }));

  const first = JSON.parse(await run(`train ${program.writeFile('trees.yaml', TREES)} --json`));
  await run('train trees --seed 7 --set model.hyperparameters.maxIter=20');
  await run(`train ${program.writeFile('regression.yaml', LINEAR)}`);
  await run('promote trees 2 --reason newer');
  await run('shadow trees 1');
  await run('pin trees');
  await run('drift --model trees --from 2023-06-05 --to 2023-06-12');

  // Whenever the record is opened, no schedule may start a run of its own.
  await run('schedules set default retrain --no-enabled');
  await run('schedules set default drift --no-enabled');
  const yearly = ['--cron', '0 7 1 1 *', '--time-zone', 'America/New_York', '--no-retrain-on-drift'];
  await program.run('schedules', 'set', 'trees', 'drift', ...yearly);
  return { key, run: first.run };
}

/** One run is killed during its search and another is queued, as an upgrade may find them. */
export async function leaveWorkUnfinished(program, key, database) {
  const parameters = ['train', 'trees', ...SEARCH.flatMap((setting) => ['--set', setting])];
  const otherJobs = async () => (await database.query("SELECT FROM pgboss.job WHERE name <> 'run'")).rowCount;
  const jobsBefore = await otherJobs();
  const { child, output, ended } = program.start(parameters, { detached: true });
  await until('the search to be offered to other workers', async () => {
    if (child.exitCode !== null) throw new Error(`The run ended before it was killed:\n${output.stderr}`);
    return (await otherJobs()) > jobsBefore;
  });
  // The whole process group, since training has a process of its own.
  process.kill(-child.pid, 'SIGKILL');
  await ended;

  return program.serving(key, async (call) => {
    const [interrupted] = (await call('/v1/runs?status=running')).items;
    const queued = await call('/v1/runs', { experiment: 'trees', overrides: { seed: 11 } });
    // The airports of a flight yet to leave are watched for weather.
    const scheduledDeparture = new Date(Date.now() + 3_600_000).toISOString();
    const flight = { carrier: 'UA', origin: 'EWR', destination: 'ORD', scheduledDeparture };
    await call('/v1/predictions', { ...flight, model: 'trees' });
    await until('watched airports', async () => (await database.query('TABLE watched_airports')).rowCount);
    return { interruptedRun: interrupted.id, queuedRun: queued.id };
  });
}
