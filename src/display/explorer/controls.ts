import { PARAMETERS } from "../../model/parameters";
import { PRESETS } from "../../problem/presets";
import {
  MENUS,
  explorerParams,
  SLIDERS,
  settingValue,
  withPreset,
  withValue,
  type ExplorerSettings,
} from "./settings";

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** The preset, the sliders and the menus. `show` moves them; `onChange` gets what the user asks for. */
export function controls(
  current: () => ExplorerSettings,
  onChange: (settings: ExplorerSettings, control: string) => void,
): { node: HTMLElement; show(settings: ExplorerSettings): void } {
  const select = element(
    "select",
    { name: "preset" },
    ...Object.keys(PRESETS).map((name) => element("option", {}, name)),
  );
  select.onchange = () => onChange(withPreset(current(), select.value), "preset");
  const menus = (Object.keys(MENUS) as (keyof typeof MENUS)[]).map((name) => {
    const menu = element(
      "select",
      { name },
      ...PARAMETERS[name].choices!.map((choice) => element("option", {}, choice)),
    );
    menu.onchange = () => onChange(withValue(current(), name, menu.value), name);
    return { name, menu, node: element("label", { className: "control" }, MENUS[name], menu) };
  });
  const rows = SLIDERS.map(({ name, label, min, max, step }) => {
    const range = element("input", {
      type: "range",
      name,
      min: String(min),
      max: String(max),
      step: String(step),
      ariaLabel: label,
    });
    const box = element("input", { type: "number", step: "any", ariaLabel: `${label}, exactly` });
    range.oninput = () => onChange(withValue(current(), name, range.valueAsNumber), name);
    box.onchange = () => onChange(withValue(current(), name, box.valueAsNumber), name);
    return {
      name,
      range,
      box,
      node: element("div", { className: "control" }, element("span", {}, label), box, range),
    };
  });
  return {
    node: element(
      "div",
      { className: "controls" },
      element("label", { className: "control" }, "Preset", select),
      ...[...rows, ...menus].map((row) => row.node),
    ),
    show(settings) {
      select.value = settings.preset;
      for (const { name, menu } of menus) menu.value = explorerParams(settings)[name];
      for (const { name, range, box } of rows) range.value = box.value = String(settingValue(settings, name));
    },
  };
}
