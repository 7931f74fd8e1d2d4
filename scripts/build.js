/** Builds what is out of date. With --server, all but the dashboard and its routes. */
import { provideBuild, provideServer } from "./setup/build.js";

await (process.argv.includes("--server") ? provideServer() : provideBuild());
