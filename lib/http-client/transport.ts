import { Agent, ProxyAgent, type buildConnector, type Dispatcher } from "undici";
import { loadTls, type TransportOptions } from "./options";

export function createDispatcher(options: TransportOptions): Dispatcher {
  const allowH2 = options.enableHttp2 === true;
  const connect = { ...loadTls(options.tls ?? {}), allowH2 } as buildConnector.BuildOptions;
  if (!options.proxyUrl) return new Agent({ connect, allowH2 });
  // Many proxies open tunnels to port 443 only, so plain HTTP is forwarded instead.
  return new ProxyAgent({
    uri: options.proxyUrl,
    requestTls: connect,
    proxyTunnel: false,
    allowH2,
  });
}

export function basicAuthorization(username: string, password: string): string {
  return `Basic ${Buffer.from(`${username}:${password}`).toString("base64")}`;
}
