import type { WriteOutcome } from "@/lib/aggregation/outcome";
import { textReply, type Protocol, type Reply } from "../protocol";
import { WriteBuilder } from "../write-builder";
import { checkEnvelope } from "./negotiation";
import { answerRemoteWrite } from "./version-1";
import { translateVersion2, type Counts } from "./version-2-message";

export const remoteWrite2: Protocol<Counts> = {
  name: "remote-write-2",
  translate(request) {
    checkEnvelope(request);
    const builder = new WriteBuilder(request);
    const sent = translateVersion2(request.body, builder);
    return { body: builder.finish(), summary: sent };
  },
  answer: (outcome, sent) => withCounts(answerRemoteWrite(outcome), writtenOf(sent, outcome)),
  fail: (status, message) =>
    withCounts(textReply(status, message), { samples: 0, histograms: 0, exemplars: 0 }),
};

/** What a rule has folded or dropped counts as written: Prometheus takes a count of 0 for a failure. */
function writtenOf(sent: Counts, { refused, refusedHistograms }: WriteOutcome): Counts {
  return {
    samples: sent.samples - (refused - refusedHistograms),
    histograms: sent.histograms - refusedHistograms,
    exemplars: sent.exemplars,
  };
}

function withCounts(reply: Reply, { samples, histograms, exemplars }: Counts): Reply {
  const headers = {
    ...reply.headers,
    "x-prometheus-remote-write-samples-written": samples,
    "x-prometheus-remote-write-histograms-written": histograms,
    "x-prometheus-remote-write-exemplars-written": exemplars,
  };
  return { ...reply, headers };
}
