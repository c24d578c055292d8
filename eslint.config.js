// @ts-check
import js from "@eslint/js";
import globals from "globals";

// The scripts of release 0.2.0 are neither linted nor type-checked. Add nothing to this list.
const RELEASED = [
  "geofire/web/page/{chart,clock,dom,files,fleet,log,main,mission,orders}.js",
  "geofire/web/page/{outbox,plan,reports,results,server,tools,wind}.js",
  "maps/page/{exported,looks,map,shapes,tactics,wind}.js",
];

/** @type {import("eslint").Rule.RuleModule} tsc checks only the files that ask for it. */
const asksForTypeCheck = {
  create: (context) => ({
    Program(node) {
      if (!context.sourceCode.text.startsWith("// @ts-check\n")) {
        context.report({ node, message: "Begin the file with // @ts-check, so that tsc checks it." });
      }
    },
  }),
};

export default [
  { ignores: [...RELEASED, ".venv*/"] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    plugins: { geofire: { rules: { "type-checked": asksForTypeCheck } } },
    rules: { "geofire/type-checked": "error", eqeqeq: "error", "prefer-const": "error" },
  },
];
