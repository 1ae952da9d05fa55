// Quantities as text that the server reads back unchanged. A key ends in its unit.

const UNITS = [
  ["_m_s", "m/s"],
  ["_hz", "Hz", true],
  ["_s", "s", true],
  ["_v", "V", true],
  ["_bytes", "B", true],
  ["_m", "m"],
  ["_dbm", "dBm"],
  ["_deg", "deg"],
];
const PREFIXES = ["p", "n", "µ", "m", "", "k", "M", "G", "T"];

export function quantity(key, value, digits = 3) {
  const [, unit = "", takesPrefix] = UNITS.find(([ending]) => key.endsWith(ending)) ?? [];
  const rounded = (number) => Number(number.toPrecision(digits));
  const thousands = takesPrefix && value ? Math.floor(Math.log10(Math.abs(rounded(value))) / 3) : 0;
  const step = Math.min(Math.max(thousands, -4), unit === "s" ? 0 : 4);
  return `${rounded(value / 1000 ** step)} ${PREFIXES[step + 4]}${unit}`.trim();
}
