// Run from the repository's root with `--config`, so that the page's scripts are covered too.
import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["target/", "dist/", "**/target/"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" } },
  // Tests hand functions to the browser, so they see both sets of globals.
  { files: ["tests/**"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ["web/**"],
    languageOptions: { globals: { ...globals.browser, ...globals.serviceworker } },
  },
  { files: ["crates/**"], languageOptions: { sourceType: "script", globals: globals.browser } },
];
