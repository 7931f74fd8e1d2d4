/** `npm start`: installs and builds what is lacking, then becomes `metricfold serve`. */
import { provideBuild } from "./setup/build.js";

await provideBuild();
process.argv.splice(2, 0, "serve");
await import("../bin/metricfold.js");
