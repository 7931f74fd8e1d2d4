import { messageWithoutHeader, type Instant, type SyslogMessage } from "./message";
import { guessYear, MONTHS, parseRfc3339, type YearRule } from "./timestamp";

/** Devices pad the day in every way, and some add a year or a fraction. */
const BSD_TIME = new RegExp(
  String.raw` ?(${MONTHS.join("|")}) {1,2}(\d\d?) (?:(\d{4}) )?(\d\d):(\d\d):(\d\d)(\.\d{1,9})?:?(?: |$)`,
  "y",
);
const ISO_TIME = / ?(\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+-][\d:]+)?):?(?: |$)/y;
const HOST = /([^\s[\]]*[^\s[\]:])(?: (?:: )?|$)/y;
const TAG = /([^\s[\]:]{1,128})(?:\[([^\s\]]{1,128})\]:?|:)(?: |$)/y;

/** Reads what follows the priority, from `start`. Any part of the header may be missing. */
export function parseRfc3164(
  line: string,
  priority: number | undefined,
  start: number,
  yearRule: YearRule,
): SyslogMessage {
  let at = start;
  function take(pattern: RegExp): string[] | undefined {
    pattern.lastIndex = at;
    const match = pattern.exec(line) ?? undefined;
    if (match) at = pattern.lastIndex;
    return match;
  }

  const bsd = take(BSD_TIME);
  const time = bsd ? instantOf(bsd, yearRule) : parseRfc3339(take(ISO_TIME)?.[1] ?? "");
  if (!time) {
    if (priority === undefined) {
      return messageWithoutHeader(priority, line, "it starts with no priority, such as <13>");
    }
    // Without a time there is no telling a host from a word, so only "app[7]: " is a header.
    at = start;
    const tag = take(TAG);
    if (!tag?.[2]) return messageWithoutHeader(priority, line.slice(start));
    return { ...messageWithoutHeader(priority, line.slice(at)), appName: tag[1], procId: tag[2] };
  }

  let tag = take(TAG);
  const hostname = tag ? undefined : take(HOST)?.[1];
  tag ??= take(TAG);
  const message = messageWithoutHeader(priority, line.slice(at));
  message.time = time;
  message.hostname = hostname === "-" ? undefined : hostname;
  message.appName = tag?.[1];
  message.procId = tag?.[2];
  return message;
}

function instantOf(match: string[], yearRule: YearRule): Instant | undefined {
  const [, monthName, day, givenYear, hour, minute, second, fraction = ""] = match;
  const month = MONTHS.indexOf(monthName);
  const year = givenYear ?? guessYear(month, Number(day), yearRule);
  const date = `${year}-${String(month + 1).padStart(2, "0")}-${day.padStart(2, "0")}`;
  return parseRfc3339(`${date}T${hour}:${minute}:${second}${fraction}Z`);
}
