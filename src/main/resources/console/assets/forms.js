// A form is never drawn again when it is refused, so what was typed stays; the reason goes beside the field it names.

const NOTICE = "usher-notice";
const UNREACHABLE = "The server did not answer. Check that it is running, then try again.";
const csrf = { "X-CSRF-Token": document.querySelector("meta[name=csrf]").content };

export function notify(text, tone = "good") {
  const notice = Object.assign(document.createElement("p"), { className: tone, textContent: text });
  document.getElementById("notices").append(notice);
  setTimeout(() => notice.remove(), tone === "good" ? 4000 : 10000);
}

if (sessionStorage.getItem(NOTICE)) {
  notify(sessionStorage.getItem(NOTICE));
  sessionStorage.removeItem(NOTICE);
}

function keepNotice(header) {
  if (header) {
    sessionStorage.setItem(NOTICE, decodeURIComponent(header));
  }
}

function clearErrors(form) {
  form?.querySelectorAll("#refusal").forEach((error) => error.remove());
  for (const input of form?.querySelectorAll("[aria-invalid]") ?? []) {
    input.removeAttribute("aria-invalid");
    input.removeAttribute("aria-describedby");
  }
}

function refuse(form, status, text) {
  let problem = { detail: UNREACHABLE };
  if (status === 401) {
    problem = { detail: "Your sign-in has ended. Copy anything you typed, then reload the page to sign in." };
  } else if (text.startsWith("{")) {
    problem = JSON.parse(text);
  }
  if (!form) {
    notify(problem.detail, "bad");
    return;
  }
  clearErrors(document);
  const error = Object.assign(document.createElement("p"), { id: "refusal", className: "error", role: "alert" });
  const input = problem.field && findInput(form, problem.field);
  if (input) {
    const label = input.ariaLabel ?? input.closest("label")?.querySelector("span").firstChild.textContent;
    error.textContent = label ? label + problem.detail.slice(problem.field.length) : problem.detail;
    (input.closest(".field, .row") ?? input.parentElement).append(error);
    input.setAttribute("aria-invalid", "true");
    input.setAttribute("aria-describedby", error.id);
    reveal(input);
  } else {
    error.textContent = problem.detail;
    (form.querySelector("[data-errors]") ?? form).append(error);
    error.scrollIntoView({ block: "nearest" });
  }
}

// The rows of a list may share their inputs' names: "mappings[2].source" is then the third "mappings.source".
function findInput(form, field) {
  const named = (name) => form.querySelectorAll(`[name="${CSS.escape(name)}"]:not([type=hidden], [type=checkbox])`);
  const row = field.match(/^(\w+)\[(\d+)](\.\w+)$/);
  return named(field)[0] ?? (row && named(row[1] + row[3])[row[2]]);
}

function reveal(input) {
  input.closest("details")?.setAttribute("open", "");
  input.dispatchEvent(new Event("reveal", { bubbles: true }));
  input.focus();
}

function markBusy(source, busy) {
  const button = source.matches("form") ? source.querySelector("button:not([type=button])") : source;
  if (button?.matches("button")) {
    button.ariaBusy = busy;
  }
}

document.addEventListener("htmx:configRequest", ({ detail }) => Object.assign(detail.headers, csrf));

document.addEventListener("htmx:beforeRequest", (event) => {
  const source = event.detail.elt;
  if (source.matches("form, button")) {
    if (source.ariaBusy === "true" || source.querySelector("[aria-busy=true]")) {
      event.preventDefault();
      return;
    }
    clearErrors(source.closest("form"));
    markBusy(source, true);
  }
});

document.addEventListener("htmx:beforeOnLoad", ({ detail }) => keepNotice(detail.xhr.getResponseHeader("Usher-Notice")));

document.addEventListener("htmx:afterRequest", ({ detail: { elt, xhr } }) => {
  // A button stays busy while the browser leaves, so that a second click does not send the form again.
  if (!xhr.getResponseHeader("Usher-Notice")) {
    markBusy(elt, false);
  }
  if (xhr.status >= 400 && !elt.hasAttribute("data-live")) {
    refuse(elt.closest("form"), xhr.status, xhr.responseText);
  }
});

// Going back may bring a page out of the browser's cache as it was left.
addEventListener("pageshow", () => document.querySelectorAll("[aria-busy]").forEach((button) => markBusy(button, false)));

document.addEventListener("htmx:sendError", ({ detail: { elt } }) => {
  if (!elt.hasAttribute("data-live")) {
    refuse(elt.closest("form"), 0, "");
  }
});

document.addEventListener("input", (event) => {
  if (event.target.hasAttribute("aria-invalid")) {
    clearErrors(event.target.form);
  }
});

document.addEventListener("change", (event) => {
  if (event.target.matches("[data-submit-on-change] select")) {
    event.target.form.requestSubmit();
  }
});

// Empty filters stay out of the URL.
document.addEventListener("formdata", (event) => {
  if (event.target.hasAttribute("data-submit-on-change")) {
    [...event.formData].filter(([, value]) => value === "").forEach(([name]) => event.formData.delete(name));
  }
});

// A file is sent as the whole body, byte for byte, whatever its encoding.
document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (!form.dataset.upload) {
    return;
  }
  event.preventDefault();
  markBusy(form, true);
  const body = form.querySelector("[type=file]").files[0];
  const reply = await fetch(form.dataset.upload, { method: "POST", headers: csrf, body }).catch(() => null);
  markBusy(form, false);
  if (reply?.ok) {
    keepNotice(reply.headers.get("Usher-Notice"));
    const next = reply.headers.get("HX-Redirect");
    if (next) {
      location.assign(next);
    } else {
      location.reload();
    }
  } else {
    refuse(form, reply?.status, (await reply?.text()) ?? "");
  }
});

// A field with [data-suggest] fills its list with the values seen for the field named beside it.
document.addEventListener("focusin", ({ target }) => {
  if (target.dataset?.suggest) {
    const field = target.closest(".row").querySelector(".path").value;
    target.list.replaceChildren();
    htmx.ajax("GET", target.dataset.suggest, { source: target.list, target: target.list, values: { field } });
  }
});
