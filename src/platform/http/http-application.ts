import type { DynamicModule } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { VERSION } from '../package.js';
import { BODY_LIMIT_BYTES } from './limits.js';
import { ProblemFilter } from './problem.js';
import { DtoPipe } from './validation.js';

export async function createHttpApplication(root: DynamicModule): Promise<NestFastifyApplication> {
  const adapter = new FastifyAdapter({ bodyLimit: BODY_LIMIT_BYTES });
  const app = await NestFactory.create<NestFastifyApplication>(root, adapter, {
    logger: false,
    abortOnError: false,
  });
  app.useGlobalPipes(new DtoPipe()).useGlobalFilters(new ProblemFilter());
  const about = new DocumentBuilder().setTitle('Flightcast').setVersion(VERSION).addBearerAuth().build();
  SwaggerModule.setup('docs', app, () => SwaggerModule.createDocument(app, about), {
    jsonDocumentUrl: 'openapi.json',
  });
  return app;
}
