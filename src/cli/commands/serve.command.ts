import type { Command } from 'commander';

export function register(program: Command): void {
  program
    .command('serve')
    .description('run the service')
    .option('--sample', 'on an empty embedded database, first import the sample and train on it')
    .action(async (options: { sample?: boolean }) => {
      const { serve } = await import('../serve.js');
      await serve(options);
    });
}
