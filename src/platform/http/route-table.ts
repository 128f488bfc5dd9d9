import { type INestApplication, RequestMethod } from '@nestjs/common';
import { METHOD_METADATA, PATH_METADATA } from '@nestjs/common/constants.js';
import { MetadataScanner, ModulesContainer } from '@nestjs/core';
import type { FastifyInstance } from 'fastify';
import { type Access, ACCESS_METADATA } from '../auth/scope.js';

declare module 'fastify' {
  interface FastifyContextConfig {
    access?: Access;
  }
}

/** The routes that Swagger adds by itself. */
const DOCUMENTATION = /^\/(docs(\/.*)?|openapi\.json)$/;

/** Gives each route its declared access as Fastify learns of it, and fails on one that declares none. */
export function enforceAccessDeclarations(app: INestApplication, fastify: FastifyInstance): void {
  const declared = declaredAccess(app.get(ModulesContainer));
  fastify.addHook('onRoute', (route) => {
    const method = route.method === 'HEAD' ? 'GET' : String(route.method);
    const access =
      route.config?.access ??
      declared.get(routeKey(method, route.url)) ??
      (DOCUMENTATION.test(route.url) ? 'public' : undefined);
    if (!access) throw new Error(`${method} ${route.url} needs @RequireScope or @Public`);
    route.config = { ...route.config, access };
  });
}

function declaredAccess(modules: ModulesContainer): Map<string, Access | undefined> {
  const declared = new Map<string, Access | undefined>();
  const controllers = [...modules.values()].flatMap((module) => [...module.controllers.values()]);
  for (const controller of controllers.flatMap(({ metatype }) => metatype ?? [])) {
    const prototype = controller.prototype as Record<string, object>;
    for (const name of new MetadataScanner().getAllMethodNames(prototype)) {
      const handler = prototype[name] as object;
      const method = metadata<RequestMethod>(METHOD_METADATA, handler);
      if (method === undefined) continue;
      const access =
        metadata<Access>(ACCESS_METADATA, handler) ?? metadata<Access>(ACCESS_METADATA, controller);
      for (const prefix of pathsOf(controller)) {
        for (const path of pathsOf(handler)) {
          declared.set(routeKey(RequestMethod[method], `${prefix}/${path}`), access);
        }
      }
    }
  }
  return declared;
}

function metadata<Value>(key: string, target: object): Value | undefined {
  return Reflect.getMetadata(key, target) as Value | undefined;
}

function pathsOf(target: object): string[] {
  return [metadata<string | string[]>(PATH_METADATA, target) ?? ''].flat();
}

function routeKey(method: string, path: string): string {
  return `${method} /${path.split('/').filter(Boolean).join('/')}`;
}
