import { ENGINE_TARGETS } from "./engine-targets";
import { FILE_TARGETS } from "./file-targets";
import { LOG_TARGETS } from "./log-targets";
import { STORED_TARGETS } from "./stored-targets";
import type { Target } from "./target";
import { WRITE_TARGETS } from "./write-targets";

export const TARGETS: Record<string, Target> = {
  ...FILE_TARGETS,
  ...WRITE_TARGETS,
  ...STORED_TARGETS,
  ...ENGINE_TARGETS,
  ...LOG_TARGETS,
};
