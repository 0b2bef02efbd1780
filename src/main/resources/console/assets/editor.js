// Gives a text area line numbers, and marks the lines that the findings of its form name.

export function setUpEditors() {
  document.querySelectorAll(".editor textarea").forEach(number);
}

function number(area) {
  const findings = [...area.form.querySelectorAll("[data-line]")];
  area.previousElementSibling.replaceChildren(
    ...area.value.split("\n").map((text, i) => {
      const finding = findings.find((each) => Number(each.dataset.line) === i + 1);
      const className = finding ? `marked ${finding.dataset.tone}` : "";
      return Object.assign(document.createElement("div"), { textContent: text, className });
    }),
  );
  area.scrollTop = 0;
}

// From the column, if the finding has one, to the end of the line.
function select(area, line, column) {
  const lines = area.value.split("\n");
  const start = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
  area.focus();
  area.setSelectionRange(start + Math.max(0, column - 1), start + (lines[line - 1] ?? "").length);
  area.previousElementSibling.children[line - 1]?.scrollIntoView({ block: "nearest" });
}

document.addEventListener("input", ({ target }) => {
  if (target.matches(".editor textarea")) {
    number(target);
  }
});

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-line] button");
  if (!button) {
    return;
  }
  const area = button.form.querySelector(".editor textarea");
  const { line, column } = button.closest("[data-line]").dataset;
  if (button.dataset.wrong) {
    // Only within tags: the same word may be a key that the endpoint expects.
    const word = new RegExp(`\\b${button.dataset.wrong}\\b`, "g");
    area.value = area.value.replace(/\{\{.*?}}|\{%.*?%}/gs, (tag) => tag.replace(word, button.dataset.right));
    area.dispatchEvent(new Event("input", { bubbles: true }));
  }
  select(area, Number(line), Number(column));
});
