/**
 * Prints a Markdown table under a heading.
 * @param {string} heading
 * @param {string[]} header
 * @param {(string | number)[][]} rows
 */
export function printTable(heading, header, rows) {
  const lines = [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  console.log(`### ${heading}\n\n${lines.join("\n")}\n`);
}

/**
 * @param {number} number
 * @param {number} [digits]
 * @returns {string} The number to so many significant digits, with thousands separators.
 */
export const rounded = (number, digits = 3) => number.toLocaleString("en-US", { maximumSignificantDigits: digits });
