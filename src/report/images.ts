import { extname, resolve } from "node:path";
import { readBytes, tryStat } from "../files/read";
import { InputError } from "../model/errors";
import type { Cell } from "../notebook/document";

/** Only these are put into a page, so that a link cannot carry off any other file. */
const TYPES: Record<string, string> = {
  ".svg": "image/svg+xml",
  ".png": "image/png",
  ".jpg": "image/jpeg",
  ".jpeg": "image/jpeg",
  ".gif": "image/gif",
  ".webp": "image/webp",
  ".avif": "image/avif",
  ".bmp": "image/bmp",
};

/** The address of the first image in a bundle of an output or an attachment, if it has one. */
export function imageInBundle(bundle: Record<string, unknown>): string | undefined {
  const type = Object.values(TYPES).find((each) => each in bundle);
  if (!type) return undefined;
  const content = [bundle[type]].flat().join("");
  if (type !== "image/svg+xml" || !content.includes("<"))
    return `data:${type};base64,${content.replace(/\s/g, "")}`;
  // As an image of its own, SVG needs the namespace that it can do without inside a page.
  const svg = content.replace(/<svg(?![^>]*\sxmlns=)/, '<svg xmlns="http://www.w3.org/2000/svg"');
  return `data:${type};base64,${Buffer.from(svg).toString("base64")}`;
}

/** A pasted or local image as a data: address. Throws an InputError that says why it cannot be one. */
export function embedImage(source: string, folder: string, attachments: Cell["attachments"] = {}): string {
  const names = [source, decoded(source.replace(/[?#].*/, ""))];
  if (source.startsWith("attachment:")) {
    const bundle = names.map((name) => attachments[name.slice("attachment:".length)]).find(Boolean);
    const address = bundle && imageInBundle(bundle);
    if (!address) throw new InputError("the cell has no such image");
    return address;
  }
  const path = names.map((name) => resolve(folder, name)).find((each) => tryStat(each)?.isFile());
  if (!path) throw new InputError("there is no such file");
  const type = TYPES[extname(path).toLowerCase()];
  if (!type) throw new InputError("it is not an image that a browser shows");
  return `data:${type};base64,${readBytes(path).toString("base64")}`;
}

function decoded(address: string): string {
  try {
    return decodeURIComponent(address);
  } catch {
    return address;
  }
}
