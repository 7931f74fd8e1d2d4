import type { Metadata } from "next";

export const metadata: Metadata = { title: "Explore" };

export { Explore as default } from "./explore";
