import { Injectable } from '@nestjs/common';

/** Says why the process cannot do its job, or nothing when it can. It reads memory only. */
type ReadinessCheck = () => string | undefined;

/** Whether this process should be sent work, for `/health/ready` and gRPC health. */
@Injectable()
export class Readiness {
  private isDraining = false;
  private readonly checks = new Map<string, ReadinessCheck>([
    ['process', () => (this.isDraining ? 'Shutting down' : undefined)],
  ]);

  register(name: string, check: ReadinessCheck): void {
    this.checks.set(name, check);
  }

  startDraining(): void {
    this.isDraining = true;
  }

  report(): { name: string; obstacle: string | undefined }[] {
    return [...this.checks].map(([name, check]) => ({ name, obstacle: check() }));
  }

  get isReady(): boolean {
    return this.report().every(({ obstacle }) => obstacle === undefined);
  }
}
