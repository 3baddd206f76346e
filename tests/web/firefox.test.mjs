// The page in Firefox, which has its own WebGL, no GPU timer and a coarse clock.

import assert from "node:assert/strict";
import test, { after } from "node:test";

import { OUTPUT, launchFirefox, measured, pixelsOf, shareOf, textOf, upload, withPage } from "./browser.mjs";
import { checkAlphaIsFilteredAsLight, checkLogosShow, isRed, svgWithHtml } from "./own_pictures.mjs";

const browser = await launchFirefox();
after(() => browser.close());

test("Firefox measures the filters, and shows the user's pictures", () =>
  withPage(browser, {}, async (page) => {
    const { markdown, rows } = await measured(page);
    await page.screenshot({ path: `${OUTPUT}/firefox.png`, fullPage: true });
    assert.match(markdown, /Browser: .*Firefox/);
    assert.ok(Object.values(rows).every(({ ms }) => ms > 0), markdown);
    const { "ewa-crisp": crisp, Trilinear: trilinear } = rows;
    assert.ok(crisp.sharpness > trilinear.sharpness && crisp.finest > trilinear.finest && crisp.shimmer < trilinear.shimmer, markdown);

    await checkLogosShow(page);
    await checkAlphaIsFilteredAsLight(page);
    // Unlike Chromium, it lets a page read HTML in an SVG.
    await upload(page, svgWithHtml());
    assert.equal(await textOf(page, "#message"), "");
    for (const pane of await pixelsOf(page, ".picture")) assert.ok(shareOf(pane, isRed) > 0.1);
  }));
