import { defineConfig } from 'vite';

// `npx vite console` serves the sources against a running service, which wants Host and Origin to agree.
const service = { target: `http://127.0.0.1:${process.env.PORT ?? 3000}`, changeOrigin: false };

export default defineConfig({
  build: {
    outDir: '../dist/console',
    emptyOutDir: true,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 800,
    license: { fileName: 'licenses.md' },
    // Libraries mark modules "use client" for server rendering, which the console does not do.
    rolldownOptions: { checks: { pluginTimings: false, moduleLevelDirective: false } },
  },
  server: { proxy: { '/v1': service, '/docs': service, '/openapi.json': service } },
});
