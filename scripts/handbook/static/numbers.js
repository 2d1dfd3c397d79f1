// Numbers as people type and read them.

const WRITES_COMMA = (1.5).toLocaleString(navigator.language).includes(",");
const NUMERAL = /^[+-]?(\d+([.,]\d+)?|[.,]\d+)(e[+-]?\d+)?$/i;
const UNFINISHED = /^[+-]?(\d*[.,]?|[\d.,]+e[+-]?)$/i;
const MAY_BE_THOUSANDS = /^[+-]?[1-9]\d{0,2}([.,])\d{3}$/;

/**
 * {value} or {problem}. 1,250 has two meanings for everyone; 1.250 has them for those who write
 * decimal commas.
 */
function readNumber(typed, writesComma) {
  const text = typed.trim().replace("−", "-");
  if (!text) return { problem: "Enter a value.", isUnfinished: true };
  if (UNFINISHED.test(text) && !NUMERAL.test(text)) {
    return { problem: "Finish the number.", isUnfinished: true };
  }
  if (!NUMERAL.test(text)) return { problem: "Type a plain number, such as 12.5 or 12,5." };
  const mark = MAY_BE_THOUSANDS.exec(text)?.[1];
  if (mark === "," || (mark && writesComma)) {
    const [whole, decimal] = [text.replace(mark, ""), text.replace(/[.,]?0*$/, "")];
    const other = MAY_BE_THOUSANDS.test(decimal) ? `${decimal}0` : decimal;
    return { problem: `${text} has two meanings. Type ${whole} or ${other}.` };
  }
  const value = Number(text.replace(",", "."));
  const isZero = !/^[^e]*[1-9]/i.test(text);
  if (!isZero && !(Math.abs(value) >= 1e-12 && Math.abs(value) <= 1e12)) {
    return { problem: "Keep it between 1e-12 and 1e12." };
  }
  return { value };
}

/** As short as that many digits allow, with a decimal point. */
function plainNumber(value, digits = 12) {
  return String(Number(value.toPrecision(digits)));
}

/** For a field. One more zero keeps 1.125 from reading as a thousand. */
function typedNumber(value, digits = 12) {
  const text = plainNumber(value, digits);
  return MAY_BE_THOUSANDS.test(text) ? `${text}0` : text;
}

function shortNumber(value, digits = 4) {
  return plainNumber(value, digits).replace(/^-/, "−");
}

/** With the digits that its error bound supports. */
function resultNumber(value, bound) {
  const place = (size) => Math.floor(Math.log10(Math.abs(size) || 1));
  const digits = clamp(place(value) - place(bound) + 1, 1, 5);
  const text = value.toPrecision(digits);
  return (text.includes("e+") ? plainNumber(value, digits) : text).replace(/^-/, "−");
}

/** Rounded up, since it is a bound. */
function boundText(share) {
  const step = 10 ** (Math.floor(Math.log10(100 * share || 1)) - 1);
  return `${plainNumber(Math.ceil((100 * share) / step - 1e-9) * step, 3)}%`;
}

function errorText(share) {
  const text = Math.abs(100 * share).toFixed(Math.abs(share) < 0.01 ? 2 : 1);
  return `${Number(text) ? (share < 0 ? "−" : "+") : ""}${text}%`;
}

/** The page's unit for one of ours: its name, its size in ours, and that of a bare flag. */
function unitFor(ours, system) {
  return DATA.units[system][ours] ?? { name: ours === "degrees" ? "°" : "", size: 1, flag: 1 };
}

function measureText(value, ours, system, digits = 4) {
  const { name, size } = unitFor(ours, system);
  return shortNumber(value / size, digits) + (name.length > 1 ? ` ${name}` : name);
}
