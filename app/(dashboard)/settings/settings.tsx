"use client";

import type { ReactNode } from "react";
import { CARD_CLASS } from "@/app/_ui/card";
import { Page } from "@/app/_ui/page";
import { AutoApply } from "./auto-apply";
import { KeepLabels } from "./keep-labels";
import { Keys } from "./keys";
import { PriceForm } from "./price-form";

export function Settings(): ReactNode {
  return (
    <Page title="Settings" description="Who gets in, and how far the recommendations may go.">
      <Setting
        id="keys"
        title="Keys"
        help="Give each sender, Grafana and team a key of its own. The history names the key behind every change."
      >
        <Keys />
      </Setting>
      <Setting
        id="labels"
        title="Labels to keep"
        help="No recommendation drops these, in any segment, whether or not a query uses them."
      >
        <KeepLabels />
      </Setting>
      <Setting
        id="auto-apply"
        title="Auto-apply"
        help="Applies a segment's recommendations after each run. Rules on trial, and those that a tool manages, are left alone."
      >
        <AutoApply />
      </Setting>
      <Setting
        id="price"
        title="Price"
        help="What your store charges, so that the overview can show savings as money."
      >
        <PriceForm />
      </Setting>
    </Page>
  );
}

interface SettingProps {
  id: string;
  title: string;
  help: string;
  children: ReactNode;
}

function Setting({ id, title, help, children }: SettingProps): ReactNode {
  return (
    <section
      id={id}
      aria-label={title}
      className="grid scroll-mt-4 items-start gap-x-10 gap-y-3 border-t pt-6 pb-2 xl:grid-cols-[16rem_minmax(0,56rem)]"
    >
      <div>
        <h2 className="font-semibold">{title}</h2>
        <p className="mt-1 text-muted">{help}</p>
      </div>
      <div className={CARD_CLASS}>{children}</div>
    </section>
  );
}
