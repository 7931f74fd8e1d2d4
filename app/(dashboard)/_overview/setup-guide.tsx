import type { ReactNode } from "react";
import { CARD_CLASS } from "@/app/_ui/card";
import { Snippet } from "@/app/_ui/snippet";
import type { Status } from "@/lib/serve/status";

export function SetupGuide({ status: { tenant, ingestUrl } }: { status: Status }): ReactNode {
  const steps = [
    {
      title: "Send samples",
      text: "Add this to prometheus.yml, with your key, and reload Prometheus.",
      lines: [
        "remote_write:",
        `  - url: ${ingestUrl}/api/v1/write`,
        "    basic_auth:",
        `      username: "${tenant}"`,
        "      password: YOUR_KEY",
      ],
    },
    {
      title: "Query through Metricfold",
      text: "Point Grafana's Prometheus data source here. Metricfold learns which labels your queries need, and keeps them working under its rules.",
      lines: [
        "apiVersion: 1",
        "datasources:",
        "  - name: Metricfold",
        "    type: prometheus",
        `    url: ${location.origin}`,
        "    basicAuth: true",
        `    basicAuthUser: "${tenant}"`,
        "    secureJsonData: { basicAuthPassword: YOUR_KEY }",
      ],
    },
    {
      title: "Import dashboards and alerts",
      text: "That protects what they read, even if nobody opens them this month.",
      lines: [
        `curl -u ${tenant}:YOUR_KEY --data-binary @alerts.yml \\`,
        `  "${location.origin}/api/usage/import?name=alerts"`,
      ],
    },
  ];

  return (
    <ol className={`${CARD_CLASS} divide-y`}>
      {steps.map(({ title, text, lines }, index) => (
        <li key={title} className="grid gap-4 p-5 lg:grid-cols-[2fr_3fr] lg:gap-10">
          <div className="flex gap-3">
            <span className="grid size-6 shrink-0 place-items-center rounded-full bg-accent-soft text-xs font-semibold text-accent">
              {index + 1}
            </span>
            <div>
              <h2 className="text-sm/6 font-semibold">{title}</h2>
              <p className="text-muted">{text}</p>
            </div>
          </div>
          <Snippet text={lines.join("\n")} />
        </li>
      ))}
    </ol>
  );
}
