import { appendFile, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';

/** An unfinished file, beside a note of the version that it is a part of. */
export class PartFile {
  private readonly path: string;
  private readonly versionPath: string;

  constructor(stem: string) {
    this.path = `${stem}.part`;
    this.versionPath = `${stem}.version`;
  }

  async resumption(): Promise<{ bytes: number; version: string } | undefined> {
    const version = await readFile(this.versionPath, 'utf8').catch(() => '');
    const bytes = (await stat(this.path).catch(() => undefined))?.size;
    return version && bytes ? { bytes, version } : undefined;
  }

  async restart(version: string): Promise<void> {
    await writeFile(this.path, '');
    await writeFile(this.versionPath, version);
  }

  append(chunk: Uint8Array): Promise<void> {
    return appendFile(this.path, chunk);
  }

  async finish(target: string): Promise<void> {
    await rename(this.path, target);
    await this.discard();
  }

  async discard(): Promise<void> {
    await Promise.all([this.path, this.versionPath].map((file) => rm(file, { force: true })));
  }
}
