import { expect, test } from "vitest";
import { splitWords } from "./repl";

test.each([
  ["  show   keys ", ["show", "keys"]],
  [`--selector '{team="a b"}' ""`, ["--selector", '{team="a b"}', ""]],
  [String.raw`--reason="say \"no\""'!' $HOME`, ['--reason=say "no"!', "$HOME"]],
])("%s splits as in a shell", (line, words) => {
  expect(splitWords(line)).toEqual(words);
});

test("an open quote is refused", () => {
  expect(() => splitWords("create key 'a b")).toThrow("never closed");
});
