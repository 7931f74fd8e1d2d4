type Ways = Record<string, (text: string) => Buffer>;

const WAYS: Ways = {
  "a byte-order mark": (text) => Buffer.from(`\uFEFF${text}`),
  "UTF-16 and CRLF": (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  "big-endian UTF-16 and no mark": (text) => Buffer.from(text, "utf16le").swap16(),
  "CR alone": (text) => Buffer.from(text.replaceAll("\n", "\r")),
  "blank lines around it": (text) => Buffer.from(`\n \n${text}\n\n`),
  "no last line end": (text) => Buffer.from(text.trimEnd()),
};
const JSON_WAYS: Ways = {
  "a comment": (text) => Buffer.from(`// why\n${text}`),
  "trailing commas": (text) => Buffer.from(text.replace(/\n *[\]}]/g, ",$&")),
};

/** A file as people save it, each in one way that must not change what it says. */
export function variantsOf(name: string, text: string): Array<[way: string, bytes: Buffer]> {
  const ways = { ...WAYS, ...(name.endsWith(".json") && JSON_WAYS) };
  return Object.entries(ways).map(([way, save]) => [way, save(text)]);
}
