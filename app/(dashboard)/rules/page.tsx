import type { Metadata } from "next";

export const metadata: Metadata = { title: "Rules" };

export { Rules as default } from "./rules";
