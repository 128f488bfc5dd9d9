import type { INestApplication, Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { DocumentBuilder, getSchemaPath, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { ProcessRole } from '../config/process-role.js';
import { VERSION } from '../package.js';
import { PlatformModule } from '../platform.module.js';
import { Problem } from './problem.dto.js';
import { PROBLEM_TYPE } from './problem.js';

const DESCRIPTION = `Tells how likely a flight is to arrive late.

Once the service has keys, send one as \`Authorization: Bearer <key>\`. An operation's \`x-scope\` is the scope
that it needs, and \`admin\` includes the others. After a 429 or 503, wait as \`Retry-After\` says and try again.`;

export function openApiDocument(app: INestApplication): OpenAPIObject {
  const about = new DocumentBuilder()
    .setTitle('Flightcast')
    .setDescription(DESCRIPTION)
    .setVersion(VERSION)
    .addBearerAuth({ type: 'http', scheme: 'bearer', bearerFormat: 'key' })
    .build();
  const document = SwaggerModule.createDocument(app, about, { extraModels: [Problem] });
  const content = { [PROBLEM_TYPE]: { schema: { $ref: getSchemaPath(Problem) } } };
  for (const path of Object.values(document.paths)) {
    for (const operation of [path.get, path.post, path.put, path.patch, path.delete]) {
      if (operation) operation.responses.default ??= { description: 'A refusal or a failure.', content };
    }
  }
  return document;
}

/** Reads the controllers without starting anything, so it needs no database. */
export async function describeApi(root: Type): Promise<OpenAPIObject> {
  const module = { module: root, imports: [PlatformModule.with(undefined, ProcessRole.none)] };
  const options = { preview: true, logger: false, abortOnError: false } as const;
  return openApiDocument(await NestFactory.create(module, new FastifyAdapter(), options));
}
