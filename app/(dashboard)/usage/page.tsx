import type { Metadata } from "next";

export const metadata: Metadata = { title: "Usage" };

export { Usage as default } from "./usage";
