// Starts the console's behaviour. Pages ask for it with data attributes, as the policy allows no inline script.

import { drawCharts } from "./charts.js";
import { setUpEditors } from "./editor.js";
import { notify } from "./forms.js";
import "./live.js";
import "./steps.js";

function enhance() {
  drawCharts();
  setUpEditors();
}

enhance();
document.addEventListener("htmx:afterSettle", enhance);

document.addEventListener("click", async (event) => {
  for (const menu of document.querySelectorAll(".menu[open]")) {
    menu.open = menu.contains(event.target);
  }
  event.target.closest("[data-dismiss]")?.closest(".card").parentElement.replaceChildren();
  const button = event.target.closest("[data-copy]");
  if (button) {
    await copy(document.querySelector(button.dataset.copy));
  }
});

document.addEventListener("keydown", (event) => {
  const menu = event.target.closest?.(".menu[open]");
  if (event.key === "Escape" && menu) {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
});

// Browsers offer the clipboard only over TLS and on loopback.
async function copy(source) {
  try {
    await navigator.clipboard.writeText(source.textContent);
    notify("Copied");
  } catch {
    source.closest("details")?.setAttribute("open", "");
    getSelection().selectAllChildren(source);
    notify("The text is selected. Copy it with the keyboard.");
  }
}
