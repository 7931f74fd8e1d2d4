/** Translates large writes for the aggregation worker. */
import { offerJobs } from "@/lib/dispatch/side-process";
import { translationJobs } from "@/lib/ingest/translator";

offerJobs(translationJobs(Date.now));
