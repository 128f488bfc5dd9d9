import { AppModule } from '../app.module.js';
import { Duties } from '../platform/config/duties.js';
import { Settings } from '../platform/config/settings.js';
import { Database } from '../platform/database/database.js';
import { GrpcServer } from '../platform/grpc/grpc-server.js';
import { createHttpApplication } from '../platform/http/http-application.js';
import { PlatformModule } from '../platform/platform.module.js';

/** Runs until SIGINT or SIGTERM, then drains. */
export async function serve(_options: { sample?: boolean }): Promise<void> {
  const settings = new Settings();
  const duties = Duties.fromRole();
  const database = await Database.open(settings);
  const app = await createHttpApplication({
    module: AppModule,
    imports: [PlatformModule.with(database, duties)],
  });
  try {
    await app.listen(settings.port, settings.host);
    const grpcAddress = await app.get(GrpcServer).listen(settings.host, settings.grpcPort);
    console.log(`gRPC: ${grpcAddress}\nConsole: ${await app.getUrl()}`);
    await new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
  } finally {
    await app.get(GrpcServer).drain(AbortSignal.timeout(5000));
    await app.close();
  }
}
