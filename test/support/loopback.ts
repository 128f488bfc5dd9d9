import { once } from 'node:events';
import { createServer } from 'node:http';

/** An HTTP server on a free loopback port. `handle(url, request, response)` answers, or leaves the caller waiting. */
export async function startLoopback(handle) {
  const server = createServer((request, response) =>
    handle(new URL(request.url, 'http://127.0.0.1'), request, response),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    close: () => {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}
