import type { ChartPanel } from "../result/panels.js";
import { type ColorSpectrum, SECTORS } from "./spectrum-bins.js";

// Each name with the hue, in degrees, up to which it holds.
const HUE_NAMES = {
  red: 18,
  orange: 45,
  yellow: 72,
  green: 160,
  cyan: 200,
  blue: 262,
  violet: 290,
  magenta: 340,
};

/** The hue of a bin in degrees, or its name if it has none. */
function hueOf({ sensitivity }: ColorSpectrum, bin: number): number | "black" | "white" {
  const sectors = SECTORS[sensitivity];
  if (bin >= 2 * sectors) return bin % 2 === 0 ? "black" : "white";
  return (Math.floor(bin / 2) * 360) / sectors;
}

function binName(spectrum: ColorSpectrum, bin: number): string {
  const hue = hueOf(spectrum, bin);
  if (typeof hue === "string") return hue;
  const name = Object.entries(HUE_NAMES).find(([, end]) => hue < end)?.[0] ?? "red";
  return bin % 2 === 0 ? name : `pale ${name}`;
}

function binColor(spectrum: ColorSpectrum, bin: number): string {
  const hue = hueOf(spectrum, bin);
  // Neither is quite pure, so that both show on a light and on a dark page.
  if (typeof hue === "string") return hue === "black" ? "#383838" : "#d8d8d8";
  return `hsl(${Math.round(hue)}, ${bin % 2 === 0 ? "90%, 48%" : "50%, 72%"})`;
}

/** The main colours, such as "62% yellow, 30% black". */
export function spectrumText(spectrum: ColorSpectrum): string {
  const byName = new Map<string, number>();
  spectrum.shares.forEach((share, bin) => {
    const name = binName(spectrum, bin);
    byName.set(name, (byName.get(name) ?? 0) + Math.max(share, 0));
  });
  const main = [...byName].filter(([, share]) => share >= 0.02).sort((a, b) => b[1] - a[1]);
  const parts = main.slice(0, 4).map(([name, share]) => `${Math.round(100 * share)}% ${name}`);
  return parts.join(", ") || "no colour that counts";
}

/** A spectrum as bars in their own colours. */
export function spectrumChart(spectrum: ColorSpectrum, title: string): ChartPanel {
  const { shares } = spectrum;
  const names = (bins: number[]): string =>
    [...new Set(bins.map((bin) => binName(spectrum, bin)))].join(", ");
  const ignored = shares.flatMap((share, bin) => (share < 0 ? [bin] : []));
  return {
    type: "chart",
    series: [
      {
        style: "bars",
        x: shares.map((_, bin) => bin),
        y: shares.map((share) => 100 * Math.max(share, 0)),
        color: shares.map((_, bin) => binColor(spectrum, bin)),
      },
    ],
    xLabel: "Colour bin",
    yLabel: "Pixels (%)",
    caption: `${title}: ${spectrumText(spectrum)}${ignored.length ? `; ignored: ${names(ignored)}` : ""}`,
  };
}
