// The discrete Fourier transform of a square picture. It is quick where the side has only small factors.

/** @typedef {{ re: Float64Array, im: Float64Array }} Complex */

/** @param {number} length @returns {Complex} */
export function complexZeros(length) {
  return { re: new Float64Array(length), im: new Float64Array(length) };
}

/** Stockham's algorithm, on all columns at once. @param {Complex} values @param {number} side */
function transformColumns(values, side) {
  let [from, to] = [values, complexZeros(side * side)];
  for (let length = side, run = side; length > 1; ) {
    let radix = 2;
    while (length % radix) radix++;
    const rest = length / radix;
    const [{ re: fromRe, im: fromIm }, { re: toRe, im: toIm }] = [from, to];
    toRe.fill(0);
    toIm.fill(0);
    for (let output = 0; output < length; output++) {
      for (let term = 0; term < radix; term++) {
        const input = Math.floor(output / radix) + rest * term;
        const angle = (-2 * Math.PI * input * (output % radix)) / length;
        const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
        for (let source = input * run, target = output * run, end = source + run; source < end; source++, target++) {
          toRe[target] += cos * fromRe[source] - sin * fromIm[source];
          toIm[target] += sin * fromRe[source] + cos * fromIm[source];
        }
      }
    }
    [from, to, length, run] = [to, from, rest, run * radix];
  }
  return from;
}

/** @param {Complex} values @param {number} side */
function transposed({ re, im }, side) {
  const turned = complexZeros(side * side);
  for (let y = 0; y < side; y++) {
    for (let x = 0; x < side; x++) {
      turned.re[x * side + y] = re[y * side + x];
      turned.im[x * side + y] = im[y * side + x];
    }
  }
  return turned;
}

/**
 * The amplitude of each wave, in rows like the picture's.
 * @param {Float64Array} picture
 * @param {number} side
 */
export function spectrumOf(picture, side) {
  const values = { re: picture.map((value) => value / picture.length), im: new Float64Array(picture.length) };
  return transposed(transformColumns(transposed(transformColumns(values, side), side), side), side);
}
