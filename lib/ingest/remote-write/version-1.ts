import type { WriteOutcome } from "@/lib/aggregation/outcome";
import { textReply, type Protocol, type Reply } from "../protocol";
import { checkEnvelope } from "./negotiation";

export const remoteWrite1: Protocol = {
  name: "remote-write-1",
  translate(request) {
    checkEnvelope(request);
    return { body: request.body, summary: undefined };
  },
  answer: answerRemoteWrite,
  fail: textReply,
};

export function answerRemoteWrite(outcome: WriteOutcome): Reply {
  const complaint = outcome.complaint();
  return complaint ? textReply(400, complaint) : { status: 204 };
}
