// How the web page's two clocks read a filter with four times the work of another, in Chromium on SwiftShader.
// `.ci/web clocks` runs it. The ratio should be a little under 4, as the work that every filter shares is done only once.

import { launchChromium, measured, withPage } from "../tests/web/browser.mjs";

const MEASUREMENTS = 3;
/** The row of `ewa` then does the work of `ewa-fast` four times. */
const FOUR_TIMES = `
vec4 four_times(sampler2D tex, vec2 uv, vec2 ddx, vec2 ddy) {
    vec4 sum = vec4(0.0);
    for (float turn = 0.0; turn < 4.0; turn++) sum += tf_ewa_fast(tex, uv + 0.123 * turn, ddx, ddy);
    return sum / 4.0;
}
#define tf_ewa four_times
`;

/** Runs in the page. */
function hideTimer() {
  const { getExtension } = WebGL2RenderingContext.prototype;
  WebGL2RenderingContext.prototype.getExtension = function (name) {
    return name.includes("timer_query") ? null : getExtension.call(this, name);
  };
}

const browser = await launchChromium();
try {
  for (const options of [{}, { prepare: hideTimer }]) {
    await withPage(browser, options, async (page) => {
      await page.$eval('script[data-file="texfilter.es.glsl"]', (script, more) => (script.text += more), FOUR_TIMES);
      for (let done = 0; done < MEASUREMENTS; done++) {
        const { markdown, rows } = await measured(page);
        const [clock] = markdown.match(/the GPU's timer(?= \()|the browser's clock/);
        console.log(`By ${clock}, four times the work reads as ${(rows.ewa.ms / rows["ewa-fast"].ms).toFixed(2)}.`);
      }
    });
  }
} finally {
  await browser.close();
}
