// A secret that is written into the pipeline's text is never shown again. A reader gets a stand-in,
// which names the stored version and the secret's place in it, and so can be saved back.

const NAMES =
  "password|bearer_token|credentials|client_secret|key_pem|auth|owner_auth|" +
  '"?(?:proxy-)?authorization"?|"[\\w-]*(?:key|token|secret)"';
const STRING = String.raw`"[^"\\\n]*(?:\\.[^"\\\n]*)*"|${"`[^`]*`"}`;
/** A secret's name with all the strings that its value adds up, or a URL with a password. */
const SECRET = new RegExp(
  String.raw`((?<![\w"])(?:${NAMES})\s*=\s*)((?:${STRING})(?:\s*\+\s*(?:${STRING}))*)|` +
    String.raw`(["${"`"}]https?://[^\s"${"`"}/:@]*:)([^\s"${"`"}/]+)(?=@)`,
  "gi",
);
const STAND_IN = /^"?\(secret-(\d+)-(\d+)\)"?$/;

export function maskSecrets(text: string, version: number): string {
  let index = 0;
  return text.replace(SECRET, (_whole, name?: string, _value?: string, urlStart?: string) => {
    const standIn = `(secret-${version}-${index++})`;
    return name ? `${name}"${standIn}"` : `${urlStart}${standIn}`;
  });
}

/** The versions that a text's stand-ins come from. */
export function versionsBehind(text: string): number[] {
  const versions = secretsIn(text).flatMap((secret) => STAND_IN.exec(secret)?.[1] ?? []);
  return [...new Set(versions.map(Number))];
}

/** Puts the secrets back, each on one line so that no later line moves. */
export function unmaskSecrets(text: string, stored: ReadonlyMap<number, string>): string {
  const secrets = new Map([...stored].map(([version, each]) => [version, secretsIn(each)]));
  return text.replace(
    SECRET,
    (whole, name?: string, value?: string, urlStart?: string, inUrl?: string) => {
      const [, version, index] = STAND_IN.exec(value ?? inUrl ?? "") ?? [];
      const secret = secrets.get(Number(version))?.[Number(index)];
      if (secret === undefined || /^["`]/.test(secret) !== Boolean(name)) return whole;
      const oneLine = secret.replace(new RegExp(STRING, "g"), (literal) =>
        literal.startsWith("`") ? JSON.stringify(literal.slice(1, -1)) : literal,
      );
      return `${name ?? urlStart}${oneLine.replaceAll("\n", " ")}`;
    },
  );
}

/** Where a stand-in is left that names no secret, or stands where none belongs; else -1. */
export function findStandIn(text: string): number {
  return text.search(/\(secret-\d+-\d+\)/);
}

function secretsIn(text: string): string[] {
  return [...text.matchAll(SECRET)].map((match) => match[2] ?? match[4]);
}
