const MASK = "***";

// Up to the last @, as people leave @ and / unescaped in passwords.
const LOGIN = /^([a-z][\w+.-]*:\/+)?([^:/@]*):(.*)@/is;
const QUERY = /([?&;_/](?:pass(?:word|wd)?|pwd|token|secret|key|auth)=)([^&;]*)/gi;

/** An address as it may be shown: without its password. */
export function redact(address: string): string {
  return address.replace(LOGIN, `$1$2:${MASK}@`).replace(QUERY, `$1${MASK}`);
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Another program's words about an address, with its secrets taken out wherever they appear. */
export function scrub(text: string, address: string): string {
  const secrets = [LOGIN.exec(address)?.[3], ...[...address.matchAll(QUERY)].map((m) => m[2])]
    .flatMap((secret) => (secret ? [secret, encodeURIComponent(secret), decoded(secret)] : []))
    .sort((a, b) => b.length - a.length);
  return secrets.reduce((clean, secret) => clean.replaceAll(secret, MASK), text);
}

/** A URL whose password is escaped, so that no part of it can be taken for the host. */
export function withEscapedPassword(address: string): string {
  return address.replace(
    LOGIN,
    (_, scheme = "", user, password) =>
      `${scheme}${user}:${encodeURIComponent(decoded(password))}@`,
  );
}
