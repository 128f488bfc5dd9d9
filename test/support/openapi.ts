import fs from 'node:fs';
import { packagePath } from '#src/platform/package.js';

export const readDocument = (file) => JSON.parse(fs.readFileSync(packagePath(file), 'utf8'));

export const operationsOf = ({ paths }) =>
  Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ name: `${method} ${path}`, ...operation })),
  );
