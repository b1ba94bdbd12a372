// The inside of an element: its styles and markup.
/* exported adoptStyles, build */

/** @type {WeakMap<Document, CSSStyleSheet>} */
const sheets = new WeakMap();

/**
 * An adopted sheet, unlike a <style> element, is allowed by a strict content security policy. It serves one document.
 * @param {ShadowRoot} shadow
 */
function adoptStyles(shadow) {
  const owner = shadow.ownerDocument;
  let sheet = sheets.get(owner);
  if (!sheet && owner.defaultView) {
    sheet = new owner.defaultView.CSSStyleSheet();
    sheet.replaceSync(STYLES);
    sheets.set(owner, sheet);
  }
  shadow.adoptedStyleSheets = sheet ? [sheet] : [];
}

/**
 * The markup was parsed when lanlab was built, since a Trusted Types policy forbids parsing it here.
 * @param {Markup} markup
 * @returns {Node}
 */
function build(markup) {
  if (typeof markup === "string") return document.createTextNode(markup);
  const [tag, attributes, ...children] = markup;
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children.map(build));
  return element;
}
