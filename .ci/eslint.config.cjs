// A page's scripts are joined into one, so each may use what any other declares at its top level.
const fs = require("node:fs");
const path = require("node:path");
const js = require("@eslint/js");
const globals = require("globals");

const [report, dashboard] = ["client/Report/Page", "client/Dashboard/Page"];
const shared = ["format.js", "paths.js", "charts.js", "timelines.js", "heatmap.js"].map(name => `${report}/${name}`);

const root = path.join(__dirname, "..");
const scriptsIn = folder => fs.readdirSync(path.join(root, folder)).filter(name => name.endsWith(".js")).map(name => `${folder}/${name}`);

function declaredIn(files) {
  const scripts = files.map(file => fs.readFileSync(path.join(root, file), "utf8"));
  const names = scripts.flatMap(script => [...script.matchAll(/^(?:const|let|function|async function|class) (\w+)/gm)].map(match => match[1]));
  return Object.fromEntries(names.map(name => [name, "readonly"]));
}

module.exports = [
  js.configs.recommended,
  {
    languageOptions: { sourceType: "script", globals: { ...globals.browser, echarts: "readonly", ...declaredIn(shared) } },
    rules: {
      curly: "error",
      eqeqeq: ["error", "always", { null: "ignore" }],
      "no-global-assign": ["error", { exceptions: ["picked", "lastAnswer", "shownReport"] }],
      "no-redeclare": ["error", { builtinGlobals: false }],
      "no-unused-vars": ["error", { vars: "local" }],
      "prefer-const": "error",
    },
  },
  { files: [`${report}/*.js`], ignores: shared, languageOptions: { globals: declaredIn(scriptsIn(report)) } },
  { files: [`${dashboard}/*.js`], languageOptions: { globals: declaredIn(scriptsIn(dashboard)) } },
];
