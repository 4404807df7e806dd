// Prints, as JSON, the text of each page of a PDF as pdf.js searches and copies it.
// Usage: node pdfjs_text.mjs FOLDER_OF_PDFJS_DIST FILE.pdf
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const [library, file] = process.argv.slice(2);
console.log = console.warn = () => {}; // It warns that it cannot draw without a canvas.
const pdfjs = await import(pathToFileURL(`${library}/legacy/build/pdf.mjs`));
const pdf = await pdfjs.getDocument({ data: new Uint8Array(readFileSync(file)) }).promise;
const pages = [];
for (let number = 1; number <= pdf.numPages; number++) {
  const { items } = await (await pdf.getPage(number)).getTextContent();
  pages.push(items.map((item) => item.str + (item.hasEOL ? "\n" : "")).join(""));
}
process.stdout.write(JSON.stringify(pages));
