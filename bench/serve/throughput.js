import { once } from 'node:events';
import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

/**
 * Answers a second under a closed loop. `urls` are those of equal servers, and without `bodies` the requests are GETs.
 * It writes ready-made bytes and only counts those that come back: the usual tools would take a quarter of a small
 * machine, and so most from the fastest server.
 */
export async function throughput(
  { urls, headers = { 'content-type': 'application/json' }, bodies },
  { connections, seconds },
) {
  const requests = (bodies ?? [undefined]).map((body) => bytesOf(new URL(urls[0]), headers, body));
  const tally = { sent: 0, answered: 0, failure: undefined };
  const sockets = [];
  while (sockets.length < connections) {
    const { hostname, port } = new URL(urls[sockets.length % urls.length]);
    const read = answerReader((statusLine) => {
      if (!statusLine.startsWith('HTTP/1.1 200')) tally.failure ??= statusLine;
      tally.answered++;
      send();
    });
    const onread = { buffer: Buffer.alloc(2 ** 14), callback: (length, buffer) => void read(buffer, length) };
    const socket = net.connect({ host: hostname, port, noDelay: true, onread });
    const send = () => socket.writable && socket.write(requests[tally.sent++ % requests.length]);
    await once(socket, 'connect');
    socket.on('error', ({ message }) => (tally.failure ??= message));
    socket.on('end', () => socket.writableEnded || (tally.failure ??= 'The server hung up'));
    sockets.push({ socket, send });
  }

  const start = performance.now();
  for (const { send } of sockets) send();
  await sleep(1000 * seconds);
  const [{ answered, failure }, elapsedMs] = [tally, performance.now() - start];
  await Promise.all(
    sockets.map(({ socket }) => socket.closed || new Promise((done) => socket.end().once('close', done))),
  );
  if (failure) throw new Error(`A request to ${urls[0]} failed: ${failure}`);
  return Math.round((1000 * answered) / elapsedMs);
}

function bytesOf({ host, pathname }, headers, body) {
  const fields = { host, ...(body && { ...headers, 'content-length': Buffer.byteLength(body) }) };
  const lines = Object.entries(fields).map(([name, value]) => `${name}: ${value}\r\n`);
  return Buffer.from(`${body ? 'POST' : 'GET'} ${pathname} HTTP/1.1\r\n${lines.join('')}\r\n${body ?? ''}`);
}

/** For one answer at a time, each with a Content-Length. */
function answerReader(onAnswer) {
  let text = '';
  return (buffer, length) => {
    text += buffer.latin1Slice(0, length);
    const headEnd = text.indexOf('\r\n\r\n');
    if (headEnd < 0 || text.length < headEnd + 4 + Number(/content-length: (\d+)/i.exec(text)[1])) return;
    const statusLine = text.slice(0, text.indexOf('\r'));
    text = '';
    onAnswer(statusLine);
  };
}
