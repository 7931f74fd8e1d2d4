/** @type {import("next").NextConfig} */
const config = {
  poweredByHeader: false,
  // `npm run typecheck` does this, and a first start need not wait for it.
  typescript: { ignoreBuildErrors: true },
  turbopack: { root: import.meta.dirname },
  images: { unoptimized: true },
  // Only a browser gets the page that says "not found". Other clients show the answer as text.
  rewrites: async () => ({
    fallback: [
      {
        source: "/:path*",
        missing: [{ type: "header", key: "accept", value: ".*text/html.*" }],
        destination: "/api/unknown",
      },
    ],
  }),
};

export default config;
