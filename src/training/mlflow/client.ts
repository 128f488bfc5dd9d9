import { MlflowSettings } from '../training.settings.js';

const REQUEST_MS = 10_000;
const UPLOAD_MS = 120_000;
/** Within the limits of `log-batch` for each kind, and for all of them together. */
const BATCH_SIZES = { params: 100, tags: 100, metrics: 800 };

export interface Pair {
  key: string;
  value: string;
}

export interface Batch {
  params: Pair[];
  tags: Pair[];
  metrics: { key: string; value: number; timestamp: number; step: number }[];
}

export interface RemoteRun {
  run_id: string;
  artifact_uri: string;
}

class MlflowError extends Error {
  constructor(
    readonly status: number,
    readonly answer: string,
  ) {
    super(`MLflow answered ${status}: ${answer.slice(0, 300)}`);
  }
}

/** Takes credentials from the variables that MLflow's own clients read, or from the address. */
function authorizationFor(address: URL, settings: MlflowSettings): Record<string, string> {
  const { token } = settings;
  const user = settings.username ?? decodeURIComponent(address.username);
  const password = settings.password ?? decodeURIComponent(address.password);
  if (user) return { authorization: `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}` };
  return token ? { authorization: `Bearer ${token}` } : {};
}

/** The part of MLflow's REST API that mirroring needs. */
export class MlflowClient {
  private readonly base: string;
  private readonly headers: Record<string, string>;

  constructor(
    trackingUri: string,
    settings: MlflowSettings,
    private readonly signal?: AbortSignal,
  ) {
    const address = new URL(trackingUri);
    this.base = `${address.origin}${address.pathname.replace(/\/+$/, '')}/api/2.0`;
    this.headers = authorizationFor(address, settings);
  }

  async experimentId(name: string): Promise<string> {
    const find = async () => {
      const route = `experiments/get-by-name?experiment_name=${encodeURIComponent(name)}`;
      return (await this.call<{ experiment: { experiment_id: string } }>(route)).experiment.experiment_id;
    };
    try {
      return await find();
    } catch (error) {
      if (!(error instanceof MlflowError && error.status === 404)) throw error;
    }
    await this.call('experiments/create', { name }).catch((error: unknown) => {
      if (!(error instanceof MlflowError && error.answer.includes('RESOURCE_ALREADY_EXISTS'))) throw error;
    });
    return find();
  }

  async createRun(experimentId: string, name: string, startedAt: Date): Promise<RemoteRun> {
    const body = { experiment_id: experimentId, run_name: name, start_time: startedAt.getTime() };
    return (await this.call<{ run: { info: RemoteRun } }>('runs/create', body)).run.info;
  }

  async getRun(id: string): Promise<RemoteRun> {
    return (await this.call<{ run: { info: RemoteRun } }>(`runs/get?run_id=${encodeURIComponent(id)}`)).run
      .info;
  }

  async log({ run_id }: RemoteRun, batch: Batch): Promise<void> {
    for (let page = 0; ; page++) {
      const [params, tags, metrics] = (['params', 'tags', 'metrics'] as const).map((kind) =>
        batch[kind].slice(page * BATCH_SIZES[kind], (page + 1) * BATCH_SIZES[kind]),
      );
      if ([params, tags, metrics].every((items) => items!.length === 0)) return;
      await this.call('runs/log-batch', { run_id, params, tags, metrics });
    }
  }

  /** False when the server keeps artifacts where only its clients can reach, such as in S3. */
  async upload({ artifact_uri }: RemoteRun, name: string, content: Uint8Array): Promise<boolean> {
    const folder = /^mlflow-artifacts:(?:\/\/[^/]*)?\/(.+)$/.exec(artifact_uri)?.[1];
    if (!folder) return false;
    const headers = { 'content-type': 'application/octet-stream' };
    await this.send(
      `mlflow-artifacts/artifacts/${folder}/${name}`,
      { method: 'PUT', body: content, headers },
      UPLOAD_MS,
    );
    return true;
  }

  async finish({ run_id }: RemoteRun, status: string, endedAt: Date): Promise<void> {
    await this.call('runs/update', { run_id, status, end_time: endedAt.getTime() });
  }

  private async call<Answer>(route: string, body?: object): Promise<Answer> {
    const post = {
      method: 'POST',
      body: JSON.stringify(body),
      headers: { 'content-type': 'application/json' },
    };
    return JSON.parse(await this.send(`mlflow/${route}`, body ? post : {}, REQUEST_MS)) as Answer;
  }

  private async send(
    route: string,
    request: RequestInit & { headers?: object },
    limitMs: number,
  ): Promise<string> {
    // `AbortSignal.any` holds its sources weakly, so a time-out that nothing else refers to may never fire.
    const timeout = AbortSignal.timeout(limitMs);
    const response = await fetch(`${this.base}/${route}`, {
      ...request,
      headers: { ...this.headers, ...(request.headers as object) },
      signal: this.signal ? AbortSignal.any([timeout, this.signal]) : timeout,
    }).catch((error: unknown) => {
      throw timeout.aborted ? new Error(`MLflow gave no answer in ${limitMs / 1000} s`) : error;
    });
    const answer = await response.text();
    if (!response.ok) throw new MlflowError(response.status, answer);
    return answer;
  }
}
