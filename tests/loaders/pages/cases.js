// Draws each case of cases.json, and posts the pixels. Anything that an engine logs as a fault is one.
export const answer = (body) => fetch("answer", { method: "POST", body: JSON.stringify(body) });
for (const level of ["warn", "error"]) console[level] = (...words) => answer({ error: words.join(" ") });

/** `draw(item)` loads a file, and returns a function that draws it at a size and gives the context. */
export async function drawCases(draw) {
  const pictures = [];
  for (const item of await (await fetch("cases.json")).json()) {
    try {
      const drawLevel = await draw(item);
      for (const [width, height] of item.sizes) {
        const gl = await drawLevel(width, height);
        const pixels = new Uint8Array(width * height * 4);
        gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
        const fault = gl.getError();
        if (fault) throw new Error(`WebGL's error ${fault}`);
        pictures.push(btoa(String.fromCharCode(...pixels)));
      }
    } catch (error) {
      return answer({ error: `${item.name}: ${error?.message ?? error}` });
    }
  }
  return answer({ pictures });
}
