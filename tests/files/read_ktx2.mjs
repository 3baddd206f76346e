// Prints, as one JSON array, what ktx-parse finds in each file. Arguments: its module, then files.
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';

const [module, ...files] = process.argv.slice(2);
const { read } = await import(pathToFileURL(module));
const plain = (_, value) => (value instanceof Uint8Array ? Array.from(value) : value);
const containers = files.map((file) => read(new Uint8Array(readFileSync(file))));
console.log(JSON.stringify(containers, plain));
