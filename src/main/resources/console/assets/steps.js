// Shows one [data-step] of a form at a time. All are sent together, so going back loses nothing.

function show(name) {
  for (const section of document.querySelectorAll("[data-step]")) {
    section.hidden = section.dataset.step !== name;
  }
  for (const button of document.querySelectorAll(".stepper [data-go]")) {
    button.ariaCurrent = button.dataset.go === name ? "step" : null;
  }
  return document.querySelector("[data-step]:not([hidden])");
}

function showStepOf({ target }) {
  const section = target.closest("[data-step]");
  if (section) {
    show(section.dataset.step);
  }
}

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-go]");
  if (button) {
    const section = show(button.dataset.go);
    section.querySelector("h2").focus();
    section.querySelector("[hx-trigger=shown]")?.dispatchEvent(new Event("shown"));
  }
  target.closest("[data-remove]")?.closest(".sentence").remove();
  const adder = target.closest("[data-add]");
  if (adder) {
    const template = document.querySelector(adder.dataset.add);
    template.before(template.content.cloneNode(true));
    template.previousElementSibling.querySelector("input").focus();
  }
});

// Enter moves on a step, rather than finishing before the review was seen.
document.addEventListener("keydown", (event) => {
  const next = event.target.closest?.("[data-step]")?.querySelector("footer .primary[data-go]");
  if (event.key === "Enter" && event.target.matches("input") && next) {
    event.preventDefault();
    next.click();
  }
});

document.addEventListener("reveal", showStepOf);
