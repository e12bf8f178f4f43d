"use strict";
// Exact numbers. In floats, floor(2.3 * 50) is 114, so no float may decide which days are bad.
class Fraction {
  constructor(top, bottom = 1n) {
    [top, bottom] = [BigInt(top), BigInt(bottom)];
    let [common, rest] = [top < 0n ? -top : top, bottom < 0n ? -bottom : bottom];
    while (rest) [common, rest] = [rest, common % rest];
    if (bottom < 0n) common = -common;
    [this.top, this.bottom] = [top / common, bottom / common];
  }

  /** Reads 2, 2.3, 23/10, 10% or 1e-3. Anything else gives null. */
  static read(text) {
    const ratio = /^(-?\d+)\/(0*[1-9]\d*)$/.exec(text);
    if (ratio) return new Fraction(ratio[1], ratio[2]);
    const decimal = /^(-?)(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d{1,2}))?(%?)$/i.exec(text);
    if (!decimal) return null;
    const [, sign, whole, part, exponent = 0, percent] = decimal;
    const shift = BigInt(Number(exponent) - part.length - 2 * percent.length);
    const digits = BigInt(sign + whole + part);
    return shift < 0n ? new Fraction(digits, 10n ** -shift) : new Fraction(digits * 10n ** shift);
  }

  plus(other) { return new Fraction(this.top * other.bottom + other.top * this.bottom, this.bottom * other.bottom); }
  minus(other) { return this.plus(new Fraction(-other.top, other.bottom)); }
  times(other) { return new Fraction(this.top * other.top, this.bottom * other.bottom); }
  over(other) { return new Fraction(this.top * other.bottom, this.bottom * other.top); }
  below(other) { return this.top * other.bottom < other.top * this.bottom; }
  equals(other) { return this.top === other.top && this.bottom === other.bottom; }

  get float() {
    const shift = Math.max(0, 20 + String(this.bottom).length - String(this.top).length);
    return Number(`${(this.top * 10n ** BigInt(shift)) / this.bottom}e-${shift}`);
  }

  toString() {
    return this.bottom === 1n ? `${this.top}` : `${this.top}/${this.bottom}`;
  }
}

const [ZERO, ONE] = [new Fraction(0), new Fraction(1)];
const total = (fractions) => fractions.reduce((sum, one) => sum.plus(one), ZERO);
const lowest = (fractions) => fractions.reduce((least, one) => (one.below(least) ? one : least));
const highest = (fractions) => fractions.reduce((most, one) => (most.below(one) ? one : most));

/** The same proportions in whole numbers, and the unit that they count in. */
function inWholeNumbers(fractions) {
  const unit = fractions.reduce((unit, one) => unit * new Fraction(unit, one.bottom).bottom, 1n);
  return [fractions.map((one) => (one.top * unit) / one.bottom), unit];
}
