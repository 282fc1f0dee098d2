/** The textbook hue, saturation and brightness of each pixel of an 8-bit RGB image. */
export function hueSpaceOf({ data }, space, hueOffset = 0) {
  const planes = new Uint8Array(data.length);
  for (let i = 0; i < data.length; i += 3) {
    const [r, g, b] = [data[i], data[i + 1], data[i + 2]];
    const [sum, min, max] = [r + g + b, Math.min(r, g, b), Math.max(r, g, b)];
    const angle = Math.atan2((g - b) / Math.SQRT2, (2 * r - g - b) / Math.sqrt(6));
    planes[i] = Math.round((128 * angle) / Math.PI) + hueOffset;
    planes[i + 1] = Math.round(
      space === "hsv" ? (255 * (max - min)) / max : (255 * (sum - 3 * min)) / sum,
    );
    const luminance = (299 * r + 587 * g + 114 * b) / 1000;
    planes[i + 2] = Math.round(space === "hsl" ? luminance : space === "hsv" ? max : sum / 3);
  }
  return planes;
}
