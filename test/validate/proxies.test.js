// Every proxy here is on loopback, and passes nothing on: it gives the answer itself.
import { createServer as createHttpServer } from 'node:http';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { chooseProxy } from '../../src/validate/schemas/proxy.ts';
import { folder } from '../support/files.js';
import { start } from '../support/run.js';
import { serve } from '../support/server.js';

const NEEDS_NAME = '{"required": ["name"]}';

async function listen(server) {
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  onTestFinished(() => void server.close());
  return `127.0.0.1:${server.address().port}`;
}

async function validate(url, env) {
  const words = ['validate', 'a.json', '--schema', url, '--catalog', 'none', '--json'];
  const { json, code } = await start(words, { cwd: folder({ 'a.json': '{}' }), env }).ended;
  return { code, error: json.error ?? json.errors?.[0] };
}

async function startRefusingProxy(status) {
  const requests = [];
  const server = createHttpServer((request, response) => {
    requests.push(request.method);
    response.writeHead(status).end();
  });
  server.on('connect', (request, socket) => {
    requests.push(request.method);
    socket.end(`HTTP/1.1 ${status} No\r\n\r\n`);
  });
  return { host: await listen(server), requests };
}

/** It asks for a password, notes the client's messages, and then plays the server. */
async function startSocksProxy() {
  const messages = [];
  const replies = [
    Buffer.from([5, 2]),
    Buffer.from([1, 0]),
    Buffer.from([5, 0, 0, 1, 0, 0, 0, 0, 0, 0]),
    `HTTP/1.1 200 OK\r\ncontent-length: ${NEEDS_NAME.length}\r\n\r\n${NEEDS_NAME}`,
  ];
  const server = createServer((socket) => {
    socket.on('error', () => undefined);
    socket.on('data', (data) => socket.write(replies[messages.push(data.toString()) - 1]));
  });
  return { host: await listen(server), messages };
}

test.each([
  ['https', 502, Array(3).fill('CONNECT'), /HTTPS_PROXY.*NO_PROXY/],
  ['http', 502, Array(3).fill('GET'), /HTTP_PROXY.*NO_PROXY/],
  ['https', 403, ['CONNECT'], /HTTPS_PROXY/],
  ['https', 407, ['CONNECT'], /password in HTTPS_PROXY/],
  ['http', 407, ['GET'], /password in HTTP_PROXY/],
])('a proxy for %s that answers %d is named', async (scheme, status, tries, hint) => {
  const { url } = await serve({});
  const { host, requests } = await startRefusingProxy(status);
  const env = { [`${scheme.toUpperCase()}_PROXY`]: `http://me:secret@${host}` };

  const { code, error } = await validate(`${url.replace('http', scheme)}/s`, env);
  expect([code, requests]).toEqual([1, tries]);
  expect(error.message).toMatch(new RegExp(`the proxy http://${host}.* answered ${status}`));
  expect(error.hint).toMatch(hint);
  expect(JSON.stringify(error)).not.toMatch(/undefined|secret/);
});

test.each(['http', 'socks5h'])('a %s proxy that has stopped is named', async (scheme) => {
  const [server, stopped] = [await serve({}), await serve({})];
  stopped.close();
  const proxy = stopped.url.replace('http', scheme);

  const { code, error } = await validate(`${server.url}/s`, { ALL_PROXY: proxy });
  expect([code, error.message]).toEqual([1, expect.stringContaining(`the proxy ${proxy}`)]);
});

test.each(['socks5h', 'socks5'])('%s:// works, and the proxy gets the name', async (scheme) => {
  const { url, requests } = await serve({});
  const { host, messages } = await startSocksProxy();
  const env = { ALL_PROXY: `${scheme}://me:p%40ss@${host}` };

  const { code } = await validate(`${url.replace('127.0.0.1', 'localhost')}/s`, env);
  expect([code, requests]).toEqual([2, []]);
  expect(messages[1]).toContain('p@ss');
  expect(messages[2]).toContain('localhost');
});

test.each(['socks4', 'socks4a', 'ftp'])(
  '%s:// is refused by name, where it would be used',
  async (scheme) => {
    const { url, requests } = await serve({ '/s': {} });
    const proxy = (await serve({})).url.replace('http', scheme);

    const { code, error } = await validate(`${url}/s`, { all_proxy: proxy });
    expect([code, requests]).toEqual([1, []]);
    expect(error.message).toContain(`all_proxy names a ${scheme}:// proxy, which is not supported`);
    expect((await validate(`${url}/s`, { HTTPS_PROXY: proxy })).code).toBe(0);
  },
);

test.each([
  ['10.0.0.0/8, 127.0.0.0/8', 0],
  ['127.0.1.0/24,::1/128', 1],
])('with NO_PROXY=%s the exit code is %d', async (exempt, expected) => {
  const { url } = await serve({ '/s': {} });
  const { host } = await startRefusingProxy(403);
  expect((await validate(`${url}/s`, { HTTP_PROXY: host, NO_PROXY: exempt })).code).toBe(expected);
});

test.each([
  ['http://[fd00::5]/', 'fd00::/8', true],
  ['http://[fd00::5]/', '[fd00::]/64', true],
  ['http://[fe00::5]/', 'fd00::/8', false],
  ['http://[::1]/', '::1', true],
  ['http://[::1]:81/', '[0::1]:81', true],
  ['http://[::1]/', '0.0.0.0/0', false],
  ['http://10.1.2.3/', '10.0.0.0/33,10.0.0.0/x,2.3', false],
  ['http://a.example/', '10.0.0.0/8', false],
  ['http://a.b.example/', 'B.example', true],
  ['http://b.example./', '*.b.example', true],
  ['http://ab.example/', '.b.example', false],
  ['https://b.example/', 'b.example:443', true],
  ['https://b.example/', 'b.example:80', false],
  ['http://b.example/', 'localhost,*', true],
])('%s with NO_PROXY=%s goes direct: %s', (url, exempt, isDirect) => {
  const proxy = chooseProxy(new URL(url), { ALL_PROXY: 'proxy.example', NO_PROXY: exempt });
  expect(proxy === undefined).toBe(isDirect);
});
