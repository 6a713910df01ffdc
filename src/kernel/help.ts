// Tab, Shift-Tab and a console's question whether a cell is complete. tslab answers them.
import type { JupyterHandlerImpl } from "tslab/dist/jupyter";
import type { Content } from "./wire";

/** The reply to such a request. Jupyter counts positions in code points, and tslab in UTF-16 units. */
export function helpReply(handler: JupyterHandlerImpl, type: string, content: Content): Content {
  const code = String(content.code);
  if (type === "is_complete_request") return { ...handler.handleIsComplete({ code }) };
  const cursor_pos = [...code].slice(0, content.cursor_pos as number).join("").length;
  if (type === "inspect_request") return { ...handler.handleInspect({ code, cursor_pos, detail_level: 0 }) };
  const reply = handler.handleComplete({ code, cursor_pos });
  const inCodePoints = (units: number): number => [...code.slice(0, units)].length;
  return {
    ...reply,
    cursor_start: inCodePoints(reply.cursor_start),
    cursor_end: inCodePoints(reply.cursor_end),
  };
}
