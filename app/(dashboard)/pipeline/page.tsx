import type { Metadata } from "next";

export const metadata: Metadata = { title: "Pipeline" };

export { Pipeline as default } from "./pipeline";
