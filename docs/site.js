// Two things that the theme lacks.

// A picture links to itself, so that a phone can enlarge it.
addEventListener("DOMContentLoaded", () => {
  for (const picture of document.querySelectorAll("article img:not(a img)")) {
    const link = Object.assign(document.createElement("a"), { href: picture.src, title: "Enlarge" });
    picture.replaceWith(link);
    link.append(picture);
  }
});

// Search results quote a page's source, so each formula in them becomes plain text, or else a gap.
const SYMBOLS = {
  alpha: "α", beta: "β", gamma: "γ", delta: "δ", kappa: "κ", lambda: "λ", mu: "μ", sum: "Σ",
  le: "≤", ge: "≥", cdot: "·", to: "→", approx: "≈", infty: "∞", min: "min", max: "max",
};

function plainFormula(latex) {
  const text = latex.trim().slice(2, -2).replace(/\\([a-z]+)/g, (command, name) => SYMBOLS[name] ?? command);
  return /[\\{}]/.test(text) ? "[formula]" : text;
}

addEventListener("DOMContentLoaded", () => {
  if (typeof Search === "undefined") return;
  const toText = Search.htmlToText;
  Search.htmlToText = (html, anchor) => {
    const page = new DOMParser().parseFromString(html, "text/html");
    for (const formula of page.querySelectorAll(".math")) formula.textContent = plainFormula(formula.textContent);
    return toText(page.documentElement.outerHTML, anchor);
  };
});
