/** Reads uploaded files and large JSON bodies for the web process. */
import { offerJobs } from "@/lib/dispatch/side-process";
import { UPLOAD_JOBS } from "@/lib/serve/upload-jobs";

offerJobs(UPLOAD_JOBS);
