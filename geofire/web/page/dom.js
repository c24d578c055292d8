// Small helpers. Names and remarks enter the page only through `make`, as text.

export const byId = (id) => document.getElementById(id);

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter(Boolean));
  return element;
}

// A live region would be read out again, though nothing had changed.
export function say(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

// What was open, ticked or in focus stays so, by its id.
export function refill(element, ...children) {
  const focused = element.contains(document.activeElement) && document.activeElement.id;
  const states = [...element.querySelectorAll("details[id], input[id][type=checkbox]")].map(({ id, open, checked }) => [id, open, checked]);
  element.replaceChildren(...children.filter(Boolean));
  for (const [id, open, checked] of states) {
    if (byId(id)) Object.assign(byId(id), open === undefined ? { checked } : { open });
  }
  if (focused === false) return;
  element.tabIndex = -1;
  (byId(focused) || element).focus({ preventScroll: true });
}

// Only for HTML from the server's templates, which escape all text.
export function refillWithHtml(element, html) {
  if (element.html === html) return;
  element.html = html;
  refill(element, make("template", { innerHTML: html }).content);
}

export function setOptions(select, options) {
  if (JSON.stringify(options) === select.listed) return;
  select.listed = JSON.stringify(options);
  const chosen = select.value;
  select.replaceChildren(...options.map(([value, text]) => make("option", { value }, text)));
  if (options.some(([value]) => value === chosen)) select.value = chosen;
}

export function clearErrors(within = document) {
  within.querySelectorAll(".error").forEach((error) => error.remove());
  within.querySelectorAll("[aria-invalid]").forEach((input) => input.removeAttribute("aria-invalid"));
}

export function showError(field, message) {
  const box = document.querySelector(`[data-field="${CSS.escape(field)}"]`);
  if (!box) return false;
  clearErrors(box);
  const error = box.appendChild(make("div", { className: "error", role: "alert", id: `${field}-error` }, message));
  const inputs = box.querySelectorAll("input:not([type])");
  if (inputs.length === 1 && !box.querySelector("select")) {
    inputs[0].setAttribute("aria-invalid", "true");
    inputs[0].setAttribute("aria-describedby", error.id);
  }
  box.closest("details")?.setAttribute("open", "");
  error.scrollIntoView({ block: "nearest" });
  return true;
}

// Resolves to the value of the chosen answer, or to "" for none.
export function ask(question, answers) {
  const dialog = byId("question");
  say(byId("question-words"), question);
  byId("answers").replaceChildren(...[["", "Cancel"], ...answers].map(([value, text]) => make("button", { value }, text)));
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue)));
}

// What a tab or a browser keeps may be refused, or damaged.
export function kept(storage, key, otherwise) {
  return {
    get() {
      try {
        return JSON.parse(window[storage].getItem(key)) ?? otherwise;
      } catch {
        return otherwise;
      }
    },
    set(value) {
      otherwise = value;
      try {
        window[storage].setItem(key, JSON.stringify(value));
      } catch {
        // It then lasts until the page is closed.
      }
    },
  };
}
