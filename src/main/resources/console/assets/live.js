// Keeps [data-live] regions up to date. Only what changed is touched, so focus, scroll and open details stay as they are.

const HOLD_AFTER_POINTING_MS = 1200;
const REST_FACTOR = 3;
const KEPT_ATTRIBUTES = ["open", "aria-busy"];
const askedAt = new WeakMap();
let paused = false;
let pointedAt = 0;

htmx.defineExtension("morph", {
  handleSwap(style, target, fragment) {
    if (style !== "morph") {
      return false;
    }
    if (fragment.firstElementChild) {
      morph(target, fragment.firstElementChild);
      htmx.process(target);
    }
    return [];
  },
});

function morph(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) {
      old.nodeValue = fresh.nodeValue;
    }
  } else if (!old.hasAttribute("data-keep") && !old.isEqualNode(fresh)) {
    copyAttributes(old, fresh);
    if (!old.hasAttribute("data-chart")) {
      morphChildren(old, fresh);
    }
  }
}

function copyAttributes(old, fresh) {
  if (old.classList.contains("arrived")) {
    fresh.classList.add("arrived");
  }
  for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
    const value = fresh.getAttribute(name);
    if (KEPT_ATTRIBUTES.includes(name) || value === old.getAttribute(name)) {
      continue;
    }
    if (value === null) {
      old.removeAttribute(name);
    } else {
      old.setAttribute(name, value);
    }
  }
}

// Children pair up by id, or else by kind and order. One that stays is never moved, which would cost it the focus.
function morphChildren(old, fresh) {
  const key = (node) => node.id || node.nodeName;
  let next = old.firstChild;
  for (const wanted of [...fresh.childNodes].filter((node) => !isLayout(node))) {
    let match = next;
    while (match && (isLayout(match) || key(match) !== key(wanted))) {
      match = match.id && !wanted.id && fresh.querySelector(`#${CSS.escape(match.id)}`) ? null : match.nextSibling;
    }
    if (match) {
      removeRange(next, match);
      morph(match, wanted);
      next = match.nextSibling;
    } else {
      const added = wanted.cloneNode(true);
      old.insertBefore(added, next);
      if (added.nodeName === "TR") {
        added.classList.add("arrived");
      }
    }
  }
  removeRange(next, null);
}

// White space between blocks; between words it is content.
function isLayout(node) {
  return (
    node.nodeType === Node.TEXT_NODE &&
    !node.nodeValue.trim() &&
    node.parentElement.matches(".stack, .card, .columns, dl, ol, ul, table, thead, tbody, tr")
  );
}

function removeRange(from, until) {
  while (from !== until) {
    const gone = from;
    from = from.nextSibling;
    gone.remove();
  }
}

// Rows must not slide away from a pointer that is about to click, nor text from under a selection.
function isInUse(region) {
  const selection = getSelection();
  return (
    Date.now() - pointedAt < HOLD_AFTER_POINTING_MS || (!selection.isCollapsed && region.contains(selection.anchorNode))
  );
}

setInterval(() => {
  for (const region of document.querySelectorAll("[data-live]")) {
    if (!askedAt.has(region)) {
      askedAt.set(region, Date.now());
    }
    const due = Date.now() - askedAt.get(region) >= region.dataset.live * 1000;
    if (due && !paused && !document.hidden && !region.matches(".htmx-request") && !isInUse(region)) {
      askedAt.set(region, Date.now());
      region.dispatchEvent(new Event("tick"));
    }
  }
}, 250);

document.addEventListener("pointermove", (event) => {
  if (event.target.closest?.(".tail")) {
    pointedAt = Date.now();
  }
});

document.addEventListener("click", (event) => {
  const button = event.target.closest("[data-pause]");
  if (button) {
    paused = !paused;
    button.setAttribute("aria-pressed", paused);
    button.textContent = paused ? "Paused" : "Live";
  }
});

document.addEventListener("htmx:afterRequest", ({ detail }) => {
  if (detail.elt.hasAttribute("data-live")) {
    // A page that is slow to make is asked for less often.
    askedAt.set(detail.elt, Date.now() + REST_FACTOR * (Date.now() - askedAt.get(detail.elt)));
    const status = detail.xhr.status;
    document.getElementById("offline").hidden = status > 0 && status < 500;
    if (status >= 400 && status < 500 && status !== 429) {
      location.reload();
    }
  }
});
