import type { IncomingMessage } from 'node:http';
import type { DynamicModule } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { SwaggerModule } from '@nestjs/swagger';
import type { FastifyInstance, FastifyReply } from 'fastify';
import type { Tls } from '../config/tls.js';
import { REQUEST_ID_HEADER, requestIdFrom } from '../logging/request-id.js';
import { consoleFiles } from './console-files.js';
import { BODY_LIMIT_BYTES } from './limits.js';
import { openApiDocument } from './openapi.js';
import { ProblemFilter, sendProblem } from './problem.js';
import { refuseUnreadable } from './refusals.js';
import { RequestHooksService } from './request-hooks.service.js';
import { enforceAccessDeclarations } from './route-table.js';
import { DtoPipe } from './validation.js';

/** Long enough to upload a large file over a slow line. */
const REQUEST_TIMEOUT_MS = 3_600_000;

export async function createHttpApplication(root: DynamicModule, tls?: Tls): Promise<NestFastifyApplication> {
  const adapter = new FastifyAdapter({
    ...(tls && { https: tls }),
    bodyLimit: BODY_LIMIT_BYTES,
    requestTimeout: REQUEST_TIMEOUT_MS,
    genReqId: (request: IncomingMessage) => requestIdFrom(request.headers[REQUEST_ID_HEADER]),
    frameworkErrors: (error: Error, _: unknown, reply: FastifyReply) => sendProblem(reply, error),
    clientErrorHandler: refuseUnreadable,
    skipMiddie: true,
  });
  const app = await NestFactory.create<NestFastifyApplication>(root, adapter, {
    logger: false,
    abortOnError: false,
    // Leaves Fastify's own parsers, for JSON and plain text. Nest's would also take HTML forms.
    bodyParser: false,
  });
  const fastify = adapter.getInstance<FastifyInstance>();
  enforceAccessDeclarations(app, fastify);
  app.get(RequestHooksService).addTo(fastify);
  app.useGlobalPipes(new DtoPipe()).useGlobalFilters(new ProblemFilter());
  fastify.register(consoleFiles);
  SwaggerModule.setup('docs', app, () => openApiDocument(app), {
    jsonDocumentUrl: 'openapi.json',
    raw: ['json'],
    customSiteTitle: 'Flightcast API',
    swaggerOptions: { validatorUrl: null },
  });
  return app;
}
