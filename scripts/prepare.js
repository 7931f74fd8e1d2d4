import { provideDependencies } from "./setup/dependencies.js";

await provideDependencies();
