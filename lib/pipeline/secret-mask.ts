// A secret that is written into the pipeline's text is never shown again. A reader gets a stand-in,
// which names the stored version and the secret's place in it, and so can be saved back.

const SECRET_ARGUMENT = /password|credentials|key_pem|auth|owner_auth/;
/** Also the arguments that end like these. In quotes, a header's name may have dashes. */
const SECRET_HEADER =
  /"?(?:proxy-)?authorization"?|\w*(?:key|token|secret)|"[\w-]*(?:key|token|secret)"/;
const STRING = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"|`[^`]*`/g;
const URL_PASSWORD = /(["`]https?:\/\/[^\s"`/:@]*:)([^\s"`/]+)(?=@)/;

const ASSIGNMENT = String.raw`(?<![\w"])(?:${SECRET_ARGUMENT.source}|${SECRET_HEADER.source})\s*=\s*`;
const SUM_OF_STRINGS = String.raw`(?:${STRING.source})(?:\s*\+\s*(?:${STRING.source}))*`;
/** Its groups: an assignment and its value, or the start of a URL and its password. */
const SECRET = new RegExp(`(${ASSIGNMENT})(${SUM_OF_STRINGS})|${URL_PASSWORD.source}`, "gi");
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
      const oneLine = secret.replace(STRING, (literal) =>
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
