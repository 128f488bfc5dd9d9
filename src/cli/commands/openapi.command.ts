import type { Command } from 'commander';

export function register(program: Command): void {
  program
    .command('openapi')
    .description('print the OpenAPI document of the REST API')
    .action(async () => {
      const { AppModule } = await import('../../app.module.js');
      const { describeApi } = await import('../../platform/http/openapi.js');
      console.log(JSON.stringify(await describeApi(AppModule), null, 2));
    });
}
