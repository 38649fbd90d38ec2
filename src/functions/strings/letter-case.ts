/** The C.UTF-8 locale maps one character to one, with no regard to its neighbours. */

const NOT_ASCII = /[^\0-\x7f]/;

/** Where JavaScript's full mapping gives several characters, but Unicode has a simple one too. */
function simpleUpper(character: string): string {
  const code = character.charCodeAt(0);
  if (code >= 0x1f80 && code <= 0x1faf) return String.fromCharCode(code | 8);
  return 'ᾳῃῳ'.includes(character) ? String.fromCharCode(code + 9) : character;
}

function upperCharacter(character: string): string {
  const mapped = character.toUpperCase();
  return mapped.length === character.length ? mapped : simpleUpper(character);
}

function lowerCharacter(character: string): string {
  return character.toLowerCase().slice(0, character.length);
}

export function toUpper(text: string): string {
  return NOT_ASCII.test(text) ? Array.from(text, upperCharacter).join('') : text.toUpperCase();
}

export function toLower(text: string): string {
  return NOT_ASCII.test(text) ? Array.from(text, lowerCharacter).join('') : text.toLowerCase();
}

export function capitalizeWords(text: string): string {
  return text.replace(
    /([\p{Alphabetic}\p{Nd}])([\p{Alphabetic}\p{Nd}]*)/gu,
    (_, first: string, rest: string) => toUpper(first) + toLower(rest),
  );
}
