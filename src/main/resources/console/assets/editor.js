// Gives a text area line numbers, and marks the lines that the findings of its form name.

export function setUpEditors() {
  document.querySelectorAll(".editor textarea").forEach(number);
}

function number(area) {
  const gutter = area.previousElementSibling;
  const findings = [...area.form.querySelectorAll("[data-line]")];
  gutter.replaceChildren(
    ...area.value.split("\n").map((text, i) => {
      const line = Object.assign(document.createElement("div"), { textContent: i + 1 });
      const finding = findings.find((each) => Number(each.dataset.line) === i + 1);
      if (finding) {
        line.className = `marked ${finding.dataset.tone}`;
        line.title = finding.querySelector("p").textContent;
      }
      return line;
    }),
  );
  gutter.scrollTop = area.scrollTop;
}

// From the column, if the finding has one, to the end of the line.
function select(area, line, column) {
  const lines = area.value.split("\n");
  const start = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
  area.focus();
  area.setSelectionRange(start + Math.max(0, column - 1), start + (lines[line - 1] ?? "").length);
  area.scrollTop = (line - 4) * parseFloat(getComputedStyle(area).lineHeight);
}

document.addEventListener("input", ({ target }) => {
  if (target.matches(".editor textarea")) {
    number(target);
  }
});

document.addEventListener(
  "scroll",
  ({ target }) => {
    if (target.matches?.(".editor textarea")) {
      target.previousElementSibling.scrollTop = target.scrollTop;
    }
  },
  true,
);

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-line] button");
  if (!button) {
    return;
  }
  const area = button.form.querySelector(".editor textarea");
  const { line, column } = button.closest("[data-line]").dataset;
  if (button.dataset.wrong) {
    area.value = area.value.replaceAll(button.dataset.wrong, () => button.dataset.right);
    area.dispatchEvent(new Event("input", { bubbles: true }));
  }
  select(area, Number(line), Number(column));
});
