import { serveTpmConnection } from "@/lib/syslog/tpm-connection";

serveTpmConnection();
