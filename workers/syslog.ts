import type { SyslogContract } from "@/lib/dispatch/contracts";
import { runWorker } from "@/lib/dispatch/run-worker";

// This version has no log pipeline, so the worker opens no listener and only reports that it lives.
runWorker<SyslogContract>(async () => ({ requests: {}, stop: () => {} }));
