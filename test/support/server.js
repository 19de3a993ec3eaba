import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';

/** A server on loopback for one test. A route is JSON to send, or a handler. Routes may be changed. */
export async function serve(routes) {
  const requests = [];
  const server = createServer((request, response) => {
    const route = routes[request.url];
    requests.push(request);
    if (typeof route === 'function') {
      route(request, response);
    } else if (route === undefined) {
      response.writeHead(404).end();
    } else {
      response.end(JSON.stringify(route));
    }
  });
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  const close = () => {
    server.close();
    server.closeAllConnections();
  };
  onTestFinished(close);
  return { url: `http://127.0.0.1:${server.address().port}`, requests, close };
}
