// What fingers and keyboards need, on every page.

// A finger that lands on a slider may only mean to scroll. So the slider keeps its value until the
// finger moves sideways, or is lifted where it landed.
const SLACK = 8; // pixels
let landing = null;

addEventListener("pointerdown", ({ pointerType, target, screenX, screenY }) => {
  const isOnASlider = pointerType === "touch" && target.type === "range";
  landing = isOnASlider ? { slider: target, value: target.value, wanted: target.value, screenX, screenY } : null;
}, true);

addEventListener("input", (event) => {
  if (event.target !== landing?.slider) return;
  landing.wanted = landing.slider.value;
  landing.slider.value = landing.value;
  event.stopPropagation();
}, true);

function releaseSlider({ type, screenX, screenY }) {
  if (!landing) return;
  const [across, down] = [Math.abs(screenX - landing.screenX), Math.abs(screenY - landing.screenY)];
  const isMeant = type === "pointerup" ? down < SLACK : across > Math.max(SLACK, down);
  if (!isMeant) return;
  const { slider, wanted } = landing;
  landing = null;
  if (wanted === slider.value) return;
  slider.value = wanted;
  slider.dispatchEvent(new Event("input", { bubbles: true }));
}

for (const type of ["pointermove", "pointerup"]) addEventListener(type, releaseSlider, true);
for (const type of ["touchend", "touchcancel"]) addEventListener(type, () => (landing = null));

// The browser scrolls the focus into the window, but not out from under a panel that sticks.
function uncover(field) {
  for (const panel of [byId("controls"), byId("score")]) {
    const [over, under] = [panel.getBoundingClientRect(), field.getBoundingClientRect()];
    const overlaps = under.top < over.bottom && under.bottom > over.top && under.left < over.right && under.right > over.left;
    if (overlaps && !panel.contains(field)) scrollBy(0, under.top - over.bottom - SLACK);
  }
}

addEventListener("focusin", ({ target }) => target.matches(":focus-visible") && requestAnimationFrame(() => uncover(target)));
