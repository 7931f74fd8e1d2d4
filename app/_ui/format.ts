import { DAY_MS } from "@/lib/time/duration";

const COMPACT = new Intl.NumberFormat("en-US", { notation: "compact", maximumFractionDigits: 1 });
const BYTE_UNITS = ["B", "KiB", "MiB", "GiB", "TiB"];

export function formatCount(count: number): string {
  return count.toLocaleString("en-US");
}

export function formatCompact(count: number): string {
  return COMPACT.format(count);
}

/** Never rounds a part up to everything, or down to nothing. */
export function formatShare(part: number, whole: number): string {
  if (whole === 0 || part === 0) return "0%";
  const percent = Math.round((100 * part) / whole);
  if (percent === 0) return "<1%";
  return percent === 100 && part < whole ? "99%" : `${formatCount(percent)}%`;
}

export function formatBytes(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(bytes || 1) / 10), BYTE_UNITS.length - 1);
  const size = bytes / 1024 ** power;
  return `${size.toFixed(power > 0 && size < 10 ? 1 : 0)} ${BYTE_UNITS[power]}`;
}

/** The time of day, with the date unless that is within 24 hours of now. */
export function formatMoment(atMs: number): string {
  const date =
    Math.abs(Date.now() - atMs) < DAY_MS ? {} : ({ month: "short", day: "numeric" } as const);
  const time = { hour: "2-digit", minute: "2-digit", second: "2-digit", hourCycle: "h23" } as const;
  return new Date(atMs).toLocaleString("en-US", { ...date, ...time });
}

/** A sample's value, to some significant digits. */
export function formatValue(value: number, digits: number): string {
  const notation = Math.abs(value) >= 10 ** (digits + 1) ? "compact" : "standard";
  return value.toLocaleString("en-US", { notation, maximumSignificantDigits: digits });
}

export function formatDay(at: number | string): string {
  return new Date(at).toLocaleDateString("en-US", { dateStyle: "medium" });
}

/** The server's messages give times in UTC, to the millisecond. */
export function withLocalTimes(message: string): string {
  return message.replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/g, (time) => formatMoment(Date.parse(time)));
}
