import { tool } from "./tools.mjs";

const globals = tool("globals");

export default [
  tool("@eslint/js").configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: { eqeqeq: "error", "prefer-const": "error", "no-shadow": "error", "max-len": ["error", 160] },
  },
  { files: ["tests/**", "benches/**"], languageOptions: { globals: globals.node } },
];
