// The report's scripts are joined into one, so each may use what any other declares at its top level.
const fs = require("node:fs");
const path = require("node:path");
const js = require("@eslint/js");
const globals = require("globals");

const folder = path.join(__dirname, "../client/Report/Page");
const scripts = fs.readdirSync(folder).filter(name => name.endsWith(".js")).map(name => fs.readFileSync(path.join(folder, name), "utf8"));
const declared = scripts.flatMap(script => [...script.matchAll(/^(?:const|let|function) (\w+)/gm)].map(match => match[1]));

module.exports = [
  js.configs.recommended,
  {
    languageOptions: {
      sourceType: "script",
      globals: { ...globals.browser, echarts: "readonly", ...Object.fromEntries(declared.map(name => [name, "readonly"])) },
    },
    rules: {
      curly: "error",
      eqeqeq: ["error", "always", { null: "ignore" }],
      "no-global-assign": ["error", { exceptions: ["picked"] }],
      "no-redeclare": ["error", { builtinGlobals: false }],
      "no-unused-vars": ["error", { vars: "local" }],
      "prefer-const": "error",
    },
  },
];
