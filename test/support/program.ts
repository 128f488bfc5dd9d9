import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { packagePath } from '#src/platform/package.js';

/** Starts the real `flightcast` command, offline and on free ports unless `env` says otherwise. */
export function startProgram(parameters, env, checkout = packagePath('')) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(FLIGHTCAST_|MLFLOW_|DATABASE_URL|HOST$|npm_lifecycle_event)/.test(name),
  );
  const child = spawn(process.execPath, [path.join(checkout, 'dist/src/cli/main.js'), ...parameters], {
    env: { ...Object.fromEntries(inherited), FLIGHTCAST_OFFLINE: '1', PORT: '0', GRPC_PORT: '0', ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const ended = once(child, 'close').then(([exitCode]) => ({ exitCode, ...output }));
  return { child, output, ended };
}

/** Resolves with `{ exitCode, stdout, stderr }`. */
export function flightcast(parameters, env) {
  return startProgram(parameters, env).ended;
}

/** The result of a command that must succeed. */
export async function flightcastJson(parameters, env) {
  const { exitCode, stdout, stderr } = await flightcast([...parameters, '--json'], env);
  if (exitCode !== 0)
    throw new Error(`flightcast ${parameters.join(' ')} ended with ${exitCode}:\n${stderr}`);
  return JSON.parse(stdout);
}

export async function startServer(env, parameters = [], checkout = undefined) {
  const { child, output, ended } = startProgram(['serve', ...parameters], env, checkout);
  const url = await new Promise((resolve, reject) => {
    child.stdout.on('data', () => {
      const address = /(?:Console|Health): +(https?:\/\/[^/\s]+)/.exec(output.stdout)?.[1];
      if (address) resolve(address);
    });
    ended.then(() => reject(new Error(`The server did not start:\n${output.stderr}`)));
  });

  /** Resolves with `{ status, headers, body }`. An object is sent as JSON, and JSON answers are parsed. */
  async function request(method, route, body = undefined, headers = {}) {
    const isJson = body !== undefined && typeof body !== 'string' && !(body instanceof Uint8Array);
    const response = await fetch(url + route, {
      method,
      body: isJson ? JSON.stringify(body) : body,
      headers: {
        ...(isJson && { 'content-type': 'application/json' }),
        ...(env.FLIGHTCAST_ADMIN_KEY && { authorization: `Bearer ${env.FLIGHTCAST_ADMIN_KEY}` }),
        ...headers,
      },
    });
    const text = await response.text();
    const parsed = text && response.headers.get('content-type')?.includes('json') ? JSON.parse(text) : text;
    return { status: response.status, headers: response.headers, body: parsed };
  }

  return {
    url,
    grpcAddress: /gRPC: +(\S+)/.exec(output.stdout)?.[1],
    child,
    output,
    request,
    get: (route, headers) => request('GET', route, undefined, headers),
    post: (route, body, headers) => request('POST', route, body, headers),
    stop: (signal = 'SIGTERM') => (child.kill(signal), ended),
  };
}
