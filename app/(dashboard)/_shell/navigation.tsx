import {
  Activity,
  ChartSpline,
  Layers,
  Lightbulb,
  ListTree,
  ScrollText,
  Settings,
  Telescope,
  Workflow,
} from "lucide-react";
import Link from "next/link";
import { usePathname } from "next/navigation";
import type { ReactNode } from "react";
import { useUrlState } from "@/app/_client/url-state";

const PAGES = [
  { path: "/", title: "Overview", icon: ChartSpline },
  { path: "/recommendations", title: "Recommendations", icon: Lightbulb },
  { path: "/rules", title: "Rules", icon: ListTree },
  { path: "/segments", title: "Segments", icon: Layers },
  { path: "/explore", title: "Explore", icon: Telescope },
  { path: "/usage", title: "Usage", icon: Activity },
  { path: "/logs", title: "Logs", icon: ScrollText },
  { path: "/pipeline", title: "Pipeline", icon: Workflow },
  { path: "/settings", title: "Settings", icon: Settings },
];

/** On a phone the links are a row that scrolls. */
function bringIntoView(link: HTMLElement | null): void {
  link?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

/** The chosen segment comes along from page to page. */
export function Navigation(): ReactNode {
  const current = usePathname();
  const [segment] = useUrlState("segment");
  return (
    <nav
      aria-label="Pages"
      className="order-last flex w-full gap-0.5 overflow-x-auto md:order-none md:flex-col md:overflow-visible"
    >
      {PAGES.map(({ path, title, icon: Icon }) => (
        <Link
          key={path}
          href={{ pathname: path, query: segment ? { segment } : {} }}
          ref={path === current ? bringIntoView : undefined}
          aria-current={path === current ? "page" : undefined}
          className="flex h-8 items-center gap-2.5 rounded-md px-2.5 font-medium text-muted hover:bg-canvas hover:text-ink aria-[current]:bg-raised aria-[current]:text-ink"
        >
          <Icon aria-hidden className="size-4" />
          {title}
        </Link>
      ))}
    </nav>
  );
}
