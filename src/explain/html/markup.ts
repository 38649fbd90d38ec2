/** Markup that is safe by construction: only the literal parts of a template are taken as HTML. */
export class Markup {
  constructor(readonly source: string) {}
}

type Content = Markup | string | number | false | undefined | readonly Content[];

export function markup(literals: TemplateStringsArray, ...contents: readonly Content[]): Markup {
  return new Markup(
    literals.reduce((text, literal, index) => text + sourceOf(contents[index - 1]) + literal),
  );
}

function sourceOf(content: Content): string {
  if (content === undefined || content === false) return '';
  if (content instanceof Markup) return content.source;
  if (typeof content === 'object') return content.map(sourceOf).join('');
  return String(content).replace(/[&<>"'\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}
