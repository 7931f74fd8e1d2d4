import { readBody, showUrl } from "@/lib/http-client/responses";
import { describeConnectionError } from "@/lib/network/address";
import { decodeText } from "@/lib/text/decode-text";
import { MINUTE_MS, SECOND_MS } from "@/lib/time/duration";
import { defineComponent } from "../component";
import { defaulted, defaultedBlock, optional, required, shape } from "../schema";
import { count, trouble } from "../status";
import { repeat, withTimeout } from "../timing";
import * as types from "../types";
import { Secret } from "../values";
import { checkClient, CLIENT_FIELDS, createClient } from "./client-block";

const MAX_CONTENT_BYTES = 16 * 1024 * 1024;
const METHODS = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"] as const;

export const remoteHttp = defineComponent({
  name: "remote.http",
  shape: shape(
    {
      url: required(types.url),
      method: defaulted(types.oneOf(...METHODS), "GET"),
      headers: defaulted(types.headers, {}),
      body: optional(types.secret),
      poll_frequency: defaulted(types.positiveDuration, MINUTE_MS),
      poll_timeout: defaulted(types.positiveDuration, 10 * SECOND_MS),
      is_secret: defaulted(types.boolean, false),
      client: defaultedBlock(shape(CLIENT_FIELDS, checkClient)),
    },
    (args, review) => {
      if (args.poll_timeout < args.poll_frequency) return;
      review.refuse(
        review.isSet("poll_timeout") ? "poll_timeout" : "poll_frequency",
        "poll_timeout, 10s unless set, must be below poll_frequency; lower it",
      );
    },
  ),
  published: "content",
  keep: () => ({ polls: 0, failures: 0 }),

  start(args, { kept, logger, publish }) {
    const client = createClient(args.client, args.headers);
    const stopping = new AbortController();
    let problem: string | undefined;

    async function fetchContent(signal: AbortSignal): Promise<string> {
      const { method, body } = args;
      const response = await client.request(args.url, { method, body, signal });
      if (response.statusCode !== 200) {
        await response.body.dump();
        throw new Error(`it answers ${response.statusCode}, not 200`);
      }
      return decodeText(await readBody(response.body, MAX_CONTENT_BYTES)).trim();
    }

    const polling = repeat(args.poll_frequency, stopping.signal, async () => {
      try {
        const content = await withTimeout(args.poll_timeout, stopping.signal, fetchContent);
        publish("content", args.is_secret ? new Secret(content) : content);
        problem = undefined;
      } catch (error) {
        if (stopping.signal.aborted) return;
        const failure = `cannot poll ${showUrl(args.url)}: ${describeConnectionError(error)}`;
        if (failure !== problem) logger.warn(failure);
        problem = failure;
        kept.failures++;
      }
      kept.polls++;
    });

    return {
      async stop() {
        stopping.abort();
        await Promise.all([polling, client.close()]);
      },
      report: () => ({
        problem,
        details: [["URL", showUrl(args.url)]],
        metrics: [
          count("remote_http_polls_total", "Polls", kept.polls),
          trouble("remote_http_failed_polls_total", "Failed polls", kept.failures),
        ],
      }),
    };
  },
});
