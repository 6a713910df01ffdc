import js from "@eslint/js";
import globals from "globals";
import tseslint from "typescript-eslint";

// A folder imports only from those before it. Those of the core also run in a browser.
const parts = ["objectives", "knowledge", "modes"];
const core = [
  "model",
  "wasm",
  "solver",
  ...parts,
  "problem",
  "channel",
  "engine",
  "compat",
  "schemes",
  "experiment",
];
const layers = [...core, "files", "runtime", "display", "kernel", "notebook", "report", "export", "cli"];
const notInCore = ["node:*", "danfojs-node", "plotly.js-dist", "tslab", "tslab/*"];

const importOrder = layers.slice(0, -1).map((layer, index) => ({
  files: [`src/${layer}/**/*.ts`],
  rules: {
    "no-restricted-imports": [
      "error",
      {
        patterns: [
          { regex: `^(\\.\\./)+(${layers.slice(index + 1).join("|")})/`, message: "Imports run one way." },
          ...(core.includes(layer) ? [{ group: notInCore, message: "The core runs in a browser too." }] : []),
        ],
      },
    ],
  },
}));

export default tseslint.config(
  { ignores: ["dist", "reports", ".wsp", ".venv"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["src/display/assets/*", "test/**"], languageOptions: { globals: globals.browser } },
  {
    files: ["src/**/*.ts"],
    extends: [tseslint.configs.recommended],
    rules: {
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "no-restricted-properties": [
        "error",
        { object: "Math", property: "random", message: "Use a seeded stream." },
      ],
    },
  },
  ...importOrder,
  {
    files: parts.map((folder) => `src/${folder}/**/*.ts`),
    rules: {
      "no-restricted-imports": [
        "error",
        {
          patterns: [
            { regex: "^(?!\\.\\./model/public$|\\./)", message: "Our parts are built from what users get." },
          ],
        },
      ],
    },
  },
  {
    files: ["model", "solver", "problem", "channel", "engine", "experiment"].map(
      (folder) => `src/${folder}/**/*.ts`,
    ),
    ignores: ["src/model/parameters.ts", "src/problem/built-ins.ts"],
    rules: {
      "no-restricted-syntax": [
        "error",
        ...[
          ":not(TSLiteralType) > Literal[value=/^(overlay|underlay|relay|noma|wsp|wsee|sum-rate|max-min|perfect|estimated|feedback)$/]",
          "MemberExpression[object.name=/^(MODES|OBJECTIVES|KNOWLEDGE)$/]",
        ].map((selector) => ({
          selector,
          message: "The engine knows no mode, objective or knowledge by name.",
        })),
      ],
    },
  },
);
