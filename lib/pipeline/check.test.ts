import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { packageRoot } from "@/lib/installation/package-root";
import { checkPipeline, scopeOf } from "./check";
import { COMPONENTS } from "./components/catalog";
import { evaluate } from "./evaluate";
import type { Shape } from "./schema";
import { maskSecrets, unmaskSecrets } from "./secret-mask";
import type { Attribute } from "./syntax/ast";
import { parsePipeline } from "./syntax/parse";
import { describeProblem } from "./syntax/problem";
import { COPY_HEADER, relay } from "./testing/relay";

const problemsOf = (text: string) => checkPipeline(text, {}).problems.map(describeProblem);
const http = (inside: string) => `remote.http "a" {\nurl = "http://a"\n${inside}\n}`;

it.each([
  ["1 + 2 * 3 ^ 2 - -1", 20],
  ["7 / 2 + 7 % 4", 6],
  ['!(1 < 2) || "a" + "b" == "ab" && true', true],
  ['"\\u00e9\\t\\"" + `\\n`', 'é\t"\\n'],
  ['"\\xc3\\xa9\\303\\251"', "éé"],
  ['env("A") + sys.env("A") + env("constructor")', "xx"],
  ['json_decode("[{\\"a\\": [1]}]")[0].a', [1]],
  ['encoding.from_json(`{"a b": 2}`)["a b"]', 2],
  ['concat([1], [\n{ "a.b" = null, c = 2 }, // two\n])', [1, { "a.b": null, c: 2 }]],
  ['coalesce(env("B"), /* else */ "d")', "d"],
])("evaluates %s", (text, value) => {
  const [{ value: expression }] = parsePipeline(`a = ${text}`) as Attribute[];
  expect(
    evaluate(
      expression,
      scopeOf(new Map(), { A: "x" }, () => undefined),
    ),
  ).toEqual(value);
});

describe("errors", () => {
  it.each([
    [
      'loki.sorce.syslog "a" {}',
      "line 1, column 1: there is no component loki.sorce.syslog; did you mean loki.source.syslog?",
    ],
    [
      http("metod = 1"),
      "line 3, column 1: remote.http has no argument metod; did you mean method?",
    ],
    [http("poll_timeout = 5"), 'line 3, column 16: poll_timeout is "5"; use a duration'],
    [http('poll_frequency = "5s"'), "must be below poll_frequency"],
    [http("client = {}"), "client is a block; write client { … }"],
    [http('url = "http://b"'), "url is given twice"],
    [http("method = GET"), 'if it is text, write "GET"'],
    [http("method = 'GET'"), "line 3, column 10: strings take double quotes"],
    [http('method = "GET", is_secret = true'), "expected a new line"],
    [http('method = "\\d"'), "line 3, column 11: this is no escape"],
    [http('method = sys.evn("A")'), "did you mean sys.env?"],
    [http("body = remote.http.a.content"), "in a circle: remote.http.a → remote.http.a"],
    [
      http('client {\nbearer_token = "a"\nbasic_auth {}\n}'),
      "basic_auth cannot go with bearer_token",
    ],
    [http('client { tls_config { cert_pem = "a" } }'), "a certificate and its key go together"],
    [http('client { tls_config { ca_pem = "a" } }'), "give certificates in PEM"],
    [http('client { bearer_token_file = "/no/such/file" }'), "a file that does not exist"],
    [http(`body = ${"[".repeat(5000)}`), "nested over 100 deep"],
    [http(`body = ${"1 + ".repeat(5000)}1`), "nested over 100 deep"],
    ['remote.http "a" {', "line 1, column 1: remote.http is never closed"],
    ['remote.http "a" {}', "remote.http needs url"],
    [" \n", "this is empty"],
    ["remote.http {}", "needs a label"],
    [`${http("")}\n${http("")}`, "declared twice"],
    ['loki.relabel "a" { rule { regex = "(" } }', "not valid RE2"],
    ['loki.relabel "a" { rule { action = "hashmod" } }', "needs target_label"],
    [
      relay("").replace(
        "[otelcol.receiver.loki.in.receiver]",
        "[otelcol.exporter.syslog.out.input]",
      ),
      "is an OpenTelemetry input; use a Loki receiver",
    ],
    [relay("sending_queue { batch { max_size = 1 } }"), "max_size is below min_size"],
    [relay('tls { cipher_suites = ["RC4"] }'), "use one of"],
  ])("%#: names the place and the way out", (text, message) => {
    expect(problemsOf(text)[0]).toContain(message);
    expect(checkPipeline(text, {}).declarations).toBeUndefined();
  });

  it.each([
    ['delete_key(attributes, "a")', "the function delete_key"],
    ['set(body, Concat(["a"], ""))', "the function Concat"],
    ['set(resource.attributes["a"], 1)', "the path resource.attributes"],
    ['set(body, 1) where body != "a"', '"!="'],
    ['set(body, 1) where body == "a" and body == "b"', '"and"'],
    ['merge_maps(cache, cache, "insert")', 'the strategy "insert"'],
  ])("refuses the OTTL %s by name", (statement, name) => {
    expect(problemsOf(relay("", { statements: [...COPY_HEADER, statement] }))).toEqual([
      expect.stringContaining(`line 29, column 7: statements has an item that uses ${name}`),
    ]);
  });

  it("are not looked for past a hundred, in one block or across many", () => {
    const component = (label: string, rules: number) =>
      `loki.relabel "${label}" {\n${'rule { modulus = env("A") }\n'.repeat(rules)}}\n`;
    const many = ["a", "b", "c", "d"].map((label) => component(label, 50)).join("");
    for (const text of [many, component("a", 200)]) {
      let reads = 0;
      const environment = {
        get A() {
          reads++;
          return "no number";
        },
      };
      expect(checkPipeline(text, environment).problems).toHaveLength(100);
      expect(reads).toBe(100);
    }
  });

  it("never throws, whatever is cut out of a pipeline", () => {
    const text = relay("sending_queue { storage = otelcol.storage.file.queue.handler }");
    fc.assert(
      fc.property(fc.nat(text.length), fc.nat(40), (start, length) => {
        const { declarations, problems } = checkPipeline(
          text.slice(0, start) + text.slice(start + length),
          {},
        );
        return declarations !== undefined || problems.length > 0;
      }),
      { seed: 7, numRuns: 500 },
    );
  });
});

it("points to relabel_rules when __syslog rules come after the source", () => {
  const text = relay("").replace("relabel_rules = loki.relabel.keep.rules", "");
  expect(checkPipeline(text, {}).problems).toMatchObject([
    { severity: "warning", message: expect.stringContaining("as relabel_rules") },
  ]);
});

it.each([
  [relay('network = "udp"\nenable_octet_counting = true'), "misreads a count in a datagram"],
  [relay("", { listeners: 'listener {\naddress = ":0"\ntls_config {}\n}' }), "is not encrypted"],
])("%#: warns of a setting that will not do what it seems to", (text, message) => {
  expect(checkPipeline(text, {}).problems).toMatchObject([
    { severity: "warning", message: expect.stringContaining(message) },
  ]);
});

it("hides written secrets, and puts them back wherever their blocks have moved", () => {
  const lines = [
    'password = "hun\\"ter"',
    "key_pem = `hun\nter`",
    'url = "https://me:hunter@a/b"',
    'headers = { "Authorization" = "Bearer " + "hunter" }',
    'bearer_token = env("A")',
    'headers = { apikey = "hunter", "X-Api-Key" = "hunter" }',
    'client_secret = "hunter"',
  ];
  const text = lines.join("\n");
  const masked = maskSecrets(text, 3);
  expect(masked).not.toMatch(/hun|ter/);
  const restored = unmaskSecrets(masked.split("\n").reverse().join("\n"), new Map([[3, text]]));
  expect(restored.split("\n").reverse()).toEqual(lines.with(1, 'key_pem = "hun\\nter"'));
});

describe("the manual", () => {
  const read = (name: string) => readFileSync(join(packageRoot(), "docs", name), "utf8");
  const namesIn = ({ fields }: Shape): string[] =>
    Object.entries(fields).flatMap(([name, field]) => [
      name,
      ...(field.kind === "block" ? namesIn(field.shape) : []),
    ]);

  it("lists every component, block and argument", () => {
    const names = [...COMPONENTS].flatMap(([name, { shape }]) => [name, ...namesIn(shape)]);
    expect(names.filter((name) => !read("components.md").includes(`\`${name}\``))).toEqual([]);
  });

  it("has examples that load", () => {
    const examples = [...read("pipeline.md").matchAll(/```alloy\n(.*?)```/gs)];
    expect(examples.length).toBeGreaterThan(2);
    for (const [, example] of examples) expect(problemsOf(example)).toEqual([]);
  });
});
