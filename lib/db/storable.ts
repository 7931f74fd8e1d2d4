/** PostgreSQL refuses a zero byte in text, and with it the whole batch. */
export function storable(text: string): string {
  return text.replaceAll("\0", "\uFFFD");
}
