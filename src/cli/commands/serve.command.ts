import type { Command } from 'commander';
import { stopWithNpm } from '../stop-signal.js';

export function register(program: Command): void {
  program
    .command('serve')
    .description('run the service')
    .option('--sample', 'on an empty embedded database, first import the sample and train on it')
    .action(async (options: { sample?: boolean }) => {
      stopWithNpm();
      const { serve } = await import('../serve.js');
      await serve(options);
    });
}
