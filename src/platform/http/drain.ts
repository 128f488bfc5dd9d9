import type { Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { Server as TlsServer } from 'node:tls';

/** Call before `server` listens. The returned function stops new connections and waits for requests under way. */
export function drainerOf(server: Server): (deadline: AbortSignal) => Promise<void> {
  const sockets = new Set<Socket>();
  server.on(server instanceof TlsServer ? 'secureConnection' : 'connection', (socket: Socket) => {
    sockets.add(socket.once('close', () => sockets.delete(socket)));
  });
  return async (deadline) => {
    // Otherwise a busy client would keep its connection for ever.
    server.prependListener('request', (_, response: ServerResponse) => (response.shouldKeepAlive = false));
    server.close();
    while (sockets.size > 0 && !deadline.aborted) {
      await sleep(50);
      server.closeIdleConnections();
      // Browsers open spare connections, which Node does not count as idle.
      for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
    }
    server.closeAllConnections();
  };
}
