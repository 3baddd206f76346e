// Between sRGB codes and linear light.

const LIGHT = Float64Array.from({ length: 256 }, (_, code) => (code <= 10 ? code / 255 / 12.92 : ((code / 255 + 0.055) / 1.055) ** 2.4));

/** From 0 to 255, not rounded. @param {number} light */
export function codeOf(light) {
  return 255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055);
}

/**
 * The luminance of one pixel's colour, whatever its alpha.
 * @param {Uint8Array | Uint8ClampedArray} rgba In sRGB.
 * @param {number} pixel
 */
export function luminanceAt(rgba, pixel) {
  return 0.2126 * LIGHT[rgba[4 * pixel]] + 0.7152 * LIGHT[rgba[4 * pixel + 1]] + 0.0722 * LIGHT[rgba[4 * pixel + 2]];
}

/**
 * @param {Uint8Array | Uint8ClampedArray} rgba In sRGB, with straight alpha.
 * @param {number} ground The luminance behind it.
 */
export function luminanceOf(rgba, ground = 0) {
  const luminance = new Float64Array(rgba.length / 4);
  for (let at = 0; at < luminance.length; at++) luminance[at] = ground + ((luminanceAt(rgba, at) - ground) * rgba[4 * at + 3]) / 255;
  return luminance;
}

/**
 * Multiplies light by alpha, in place. WebGL's own way multiplies the codes, which darkens soft edges.
 * @param {ImageData} image
 */
export function premultiplied(image) {
  const products = new Uint8ClampedArray(256 * 256).map((_, at) => codeOf((LIGHT[at & 255] * (at >> 8)) / 255));
  const { data } = image;
  for (let at = 0; at < data.length; at += 4) {
    for (let channel = at; channel < at + 3; channel++) data[channel] = products[256 * data[at + 3] + data[channel]];
  }
  return image;
}
