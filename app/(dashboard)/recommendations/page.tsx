import type { Metadata } from "next";

export const metadata: Metadata = { title: "Recommendations" };

export { Recommendations as default } from "./recommendations";
