import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { PRECEDENCE, type Expr } from "./ast";
import { parseQuery, parseSelector } from "./parse";
import { printQuery } from "./print";
import { MAX_NESTING, MAX_QUERY_LENGTH } from "./syntax-tree";

describe("parsing and printing", () => {
  it.each([
    ["SUM(a) BY (b,)", "sum by (b) (a)"],
    ["a # why\n + b", "a + b"],
    ['{"a.b", "c d"=\'e\'}', '{__name__="a.b", "c d"="e"}'],
    ['sum by ("a.b") ({__name__="sum"})', 'sum by ("a.b") ({__name__="sum"})'],
    ['a{b=`\\d`, c="\\xc3\\xa9\\u00e9\\101\\n"}', 'a{b="\\\\d", c="ééA\\n"}'],
    ["rate(a[300] offset -90s @ 1.5)[1h:] @ end()", "rate(a[5m] @ 1.5 offset -1m30s)[1h:] @ end()"],
    ["a * on (b) group_left (c) d", "a * on (b) group_left (c) d"],
    ["a > bool ignoring (b) group_right c", "a > bool ignoring (b) group_right () c"],
    ["a / fill(-1) b", "a / fill_left(-1) fill_right(-1) b"],
    ["rate(a[step() * 2] anchored)", "rate(a[step() * 2] anchored)"],
    ["holt_winters(a[5m], 0.1, 0.2) + not_yet (b)", "holt_winters(a[5m], 0.1, 0.2) + not_yet(b)"],
    ["5. + 1.e3 + 0X1F + 010 + 1_000 + 2m + inf", "5 + 1000 + 31 + 8 + 1000 + 120 + Inf"],
  ])("reads %j", (text, printed) => {
    expect(printQuery(parseQuery(text))).toBe(printed);
  });

  it.each([
    ["a + b offset 5m * c", "a + ((b offset 5m) * c)"],
    ["a / b[5m:]", "a / (b[5m:])"],
    ["1 - -a @ 10", "1 - (-(a @ 10))"],
    ["-1 ^ 2", "-(1 ^ 2)"],
    ["-a * b", "(-a) * b"],
    ["2 ^ -a ^ 3 * 4", "(2 ^ (-(a ^ 3))) * 4"],
    ["a or b unless c > d", "a or (b unless (c > d))"],
  ])("binds %j as Prometheus does", (text, explicit) => {
    expect(parseQuery(text)).toEqual(parseQuery(explicit));
  });

  it.each([
    ["", "1:1: parse error: unexpected end of input"],
    ["sum(a)\n  by", "2:5: parse error: unexpected end of input"],
    ['a{b="\\d"}', "1:5: parse error: the string is not closed or has a bad escape"],
    ['"a\\"', "the string is not closed"],
    ["sum(a)[5m]", "must follow a selector"],
    ["topk(a)", "topk takes 2 argument(s), not 1"],
    ["a".repeat(MAX_QUERY_LENGTH + 1), "the limit is"],
    [`${"(".repeat(MAX_NESTING + 1)}a${")".repeat(MAX_NESTING + 1)}`, "levels deep"],
    [`${"(".repeat(50_000)}a${")".repeat(50_000)}`, "levels deep"],
    [`a${" + a".repeat(500)}`, "levels deep"],
    [`a${"+a".repeat(50_000)}`, "levels deep"],
  ])("refuses bad query %#", (text, message) => {
    expect(() => parseQuery(text)).toThrow(message);
  });

  it("gives back an equal tree for any tree that it prints", () => {
    const label = fc.oneof(fc.constantFrom("a", "on", "by"), fc.string({ unit: "grapheme" }));
    const labels = fc.array(label, { maxLength: 2 });
    const duration = fc.integer({ min: 1, max: 1e10 });
    const timing = {
      offset: fc.integer(),
      at: fc.oneof(fc.nat(), fc.constantFrom("start", "end")),
    };
    const node = (kind, required, optional = {}) =>
      fc.record(
        { kind: fc.constant(kind), ...required, ...optional },
        { requiredKeys: ["kind", ...Object.keys(required)], noNullPrototype: true },
      );
    const matcher = fc.record({
      name: fc.oneof(fc.constant("__name__"), label),
      op: fc.constantFrom("=", "!=", "=~", "!~"),
      value: fc.oneof(fc.constantFrom("up", "rate", "offset", "a:b"), label),
    });
    const { expr } = fc.letrec<{ expr: Expr }>((tie) => ({
      expr: fc.oneof(
        { maxDepth: 5, depthSize: "medium" },
        node(
          "selector",
          { matchers: fc.array(matcher, { maxLength: 3 }) },
          { range: duration, ...timing },
        ),
        node("number", { value: fc.double({ min: 0 }) }),
        node("string", { value: label }),
        node("unary", { op: fc.constantFrom("+", "-"), expr: tie("expr") }),
        node("subquery", { expr: tie("expr"), range: duration }, { step: duration, ...timing }),
        node("call", {
          name: fc.constantFrom("rate", "ln", "unheard_of"),
          args: fc.array(tie("expr"), { maxLength: 2 }),
        }),
        node("aggregate", {
          op: fc.constant("sum"),
          grouping: fc.record({ mode: fc.constantFrom("by", "without"), labels }),
          expr: tie("expr"),
        }),
        node(
          "binary",
          {
            op: fc.constantFrom(...Object.keys(PRECEDENCE)),
            left: tie("expr"),
            right: tie("expr"),
          },
          { bool: fc.constant(true), matching: fc.record({ mode: fc.constant("on"), labels }) },
        ),
      ),
    }));
    const roundTrips = (tree) => void expect(parseQuery(printQuery(tree))).toEqual(tree);
    fc.assert(fc.property(expr, roundTrips), { seed: 1, numRuns: 1500 });
  });
});

describe("parseSelector", () => {
  it("gives the matchers", () => {
    expect(parseSelector('{team=~"a|b"}')).toEqual([{ name: "team", op: "=~", value: "a|b" }]);
  });

  it.each(["sum(a)", "a[5m]", "a offset 1m"])("refuses %j", (text) => {
    expect(() => parseSelector(text)).toThrow("expected a series selector");
  });
});
