/** Which proxy, if any, the variables give to a URL. The `fetch` of Node.js 20 does not read them. */
import { BlockList, isIP } from 'node:net';
import type { Environment } from '../../files/folders.js';
import { Refused } from './refused.js';

export interface Proxy {
  /** As undici takes it. */
  readonly url: URL;
  /** For messages, so without credentials. */
  readonly name: string;
  readonly variable: string;
}

/** Undici's name for each scheme that works. It always leaves a SOCKS proxy to look up the host. */
const SCHEMES: Readonly<Record<string, string>> = {
  'http:': 'http:',
  'https:': 'https:',
  'socks:': 'socks5:',
  'socks5:': 'socks5:',
  'socks5h:': 'socks5:',
};
const HTTP_VARIABLES = ['http_proxy', 'all_proxy'];
const HTTPS_VARIABLES = ['https_proxy', 'all_proxy', 'http_proxy'];

function findVariable(names: readonly string[], env: Environment): string | undefined {
  return names.flatMap((name) => [name, name.toUpperCase()]).find((name) => env[name]);
}

/** `range` is an address, with or without the length of a prefix. As in curl, no name is looked up. */
function isInRange(host: string, range: string): boolean {
  const [, network = '', prefix] = /^([^/]*)(?:\/(\d+))?$/.exec(range) ?? [];
  const version = isIP(network);
  const allBits = version === 4 ? 32 : 128;
  const bits = Number(prefix ?? allBits);
  if (version === 0 || version !== isIP(host) || bits > allBits) {
    return false;
  }

  const family = version === 4 ? 'ipv4' : 'ipv6';
  const addresses = new BlockList();
  addresses.addSubnet(network, bits, family);
  return addresses.check(host, family);
}

function tidyHost(host: string): string {
  return host.replace(/[[\]]|\.$/g, '').toLowerCase();
}

/** `entry` is one of NO_PROXY: `*`, a domain, an address or a range, perhaps with a port. */
function isExempt(url: URL, entry: string): boolean {
  // Outside brackets, the end of an IPv6 address is no port.
  const [, name = entry, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  const urlPort = url.port || (url.protocol === 'https:' ? '443' : '80');
  if (port !== undefined && port !== urlPort) {
    return false;
  }

  const host = tidyHost(url.hostname);
  const wanted = tidyHost(name).replace(/^\*?\./, '');
  if (wanted === '*') {
    return true;
  }
  return isIP(host) ? isInRange(host, wanted) : `.${host}`.endsWith(`.${wanted}`);
}

function parseProxy(variable: string, value: string): Proxy {
  const hint = `set ${variable} to an http://, https://, socks5:// or socks5h:// address, or add the host to NO_PROXY`;
  // As in curl, a proxy may be given without its scheme.
  const address = /^[\w+.-]+:\/\//.test(value) ? value : `http://${value}`;
  if (!URL.canParse(address)) {
    throw new Refused(`${variable} is not a valid URL`, { hint });
  }

  const url = new URL(address);
  const scheme = SCHEMES[url.protocol];
  if (scheme === undefined) {
    throw new Refused(`${variable} names a ${url.protocol}// proxy, which is not supported`, {
      hint,
    });
  }

  const name = `${url.protocol}//${url.host}`;
  url.protocol = scheme;
  return { url, name, variable };
}

/** Throws if the proxy for this URL cannot be used. One for other URLs does no harm. */
export function chooseProxy(url: URL, env: Environment): Proxy | undefined {
  const variable = findVariable(url.protocol === 'https:' ? HTTPS_VARIABLES : HTTP_VARIABLES, env);
  const exempt = (env.no_proxy || env.NO_PROXY)?.match(/[^,\s]+/g) ?? [];
  if (variable === undefined || exempt.some((entry) => isExempt(url, entry))) {
    return undefined;
  }
  return parseProxy(variable, env[variable] ?? '');
}

export function adviseOnProxy({ variable }: Proxy): string {
  return `check ${variable} and the address, or add the host to NO_PROXY`;
}

/** Rewords a failure of a request that went to `proxy`. Undici gives a proxy's status only in its message. */
export function blameProxy(proxy: Proxy, message: string, code: string | undefined): Refused {
  const [, digits] = /^Proxy (?:response|Authentication Required) \((\d+)\)/.exec(message) ?? [];
  if (digits === undefined) {
    const reason = `${message || (code ?? 'it failed')}, through the proxy ${proxy.name}`;
    return new Refused(reason, { code, hint: adviseOnProxy(proxy) });
  }

  const status = Number(digits);
  const hint =
    status === 407
      ? `give its user and password in ${proxy.variable}, as USER:PASSWORD@HOST:PORT`
      : adviseOnProxy(proxy);
  return new Refused(`the proxy ${proxy.name} answered ${digits}`, { status, hint });
}
