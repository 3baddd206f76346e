// Prints the errors and warnings of Khronos's validator: node validate_gltf.cjs VALIDATOR MODEL
const [validator, model] = process.argv.slice(2);
const bytes = new Uint8Array(require("node:fs").readFileSync(model));
require(validator)
  .validateBytes(bytes, { maxIssues: 0 })
  .then(({ issues }) => console.log(JSON.stringify(issues.messages.filter(({ severity }) => severity < 2))));
