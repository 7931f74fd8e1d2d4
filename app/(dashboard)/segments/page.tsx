import type { Metadata } from "next";

export const metadata: Metadata = { title: "Segments" };

export { Segments as default } from "./segments";
