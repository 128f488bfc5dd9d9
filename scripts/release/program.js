import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** The `flightcast` of any built checkout, reached only through its commands and routes. */
export class Program {
  /** Commands run in `folder`, with no settings but those in `env`. */
  constructor(checkout, folder, env = {}) {
    Object.assign(this, { checkout, folder, env });
  }

  with(env) {
    return new Program(this.checkout, this.folder, { ...this.env, ...env });
  }

  readSource(file) {
    return fs.readFileSync(path.join(this.checkout, file), 'utf8');
  }

  writeFile(name, content) {
    fs.writeFileSync(path.join(this.folder, name), content);
    return name;
  }

  start(parameters, options = {}) {
    const main = path.join(this.checkout, JSON.parse(this.readSource('package.json')).bin.flightcast);
    const defaults = { FLIGHTCAST_HOME: this.folder, FLIGHTCAST_OFFLINE: '1', PORT: '0', GRPC_PORT: '0' };
    const env = { PATH: process.env.PATH, ...defaults, ...this.env };
    const child = spawn(process.execPath, [main, ...parameters], { cwd: this.folder, env, ...options });
    const output = { stdout: '', stderr: '' };
    child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
    return { child, output, ended: once(child, 'close').then(([exitCode]) => exitCode) };
  }

  /** Resolves with the output of a command that must succeed. */
  async run(...parameters) {
    const { output, ended } = this.start(parameters);
    if ((await ended) !== 0) throw new Error(`flightcast ${parameters.join(' ')} failed:\n${output.stderr}`);
    return output.stdout;
  }

  /**
   * Serves the API, without a worker, while `work(call)` runs. `call(route, body)` is a GET, or with a body a POST,
   * that must succeed.
   */
  async serving(key, work) {
    const { child, output, ended } = this.with({ FLIGHTCAST_ROLE: 'api' }).start(['serve']);
    try {
      const url = await until('the server to start', () => {
        if (child.exitCode !== null) throw new Error(`The server did not start:\n${output.stderr}`);
        return /Console: +(http:\S+)\n/.exec(output.stdout)?.[1];
      });
      return await work(async (route, body) => {
        const headers = { authorization: `Bearer ${key}`, 'content-type': 'application/json' };
        const method = body ? 'POST' : 'GET';
        const response = await fetch(url + route, { method, headers, body: JSON.stringify(body) });
        if (!response.ok) throw new Error(`${method} ${route} failed: ${await response.text()}`);
        return response.json();
      });
    } finally {
      child.kill();
      await ended;
    }
  }
}

/** Resolves with the first truthy result of `check`. */
export async function until(what, check) {
  for (const deadline = Date.now() + 180_000; Date.now() < deadline; await sleep(10)) {
    const result = await check();
    if (result) return result;
  }
  throw new Error(`Gave up waiting for ${what}`);
}
