// Asks before unsaved work is left, and tells a new visit that the last one in this tab held a table.
// The tab's storage holds only that visit's random name, and nothing about the table.
const HOLDER = "lorenz-lab-visit-with-table";

// Whether an earlier visit held a table. This one then takes its place in the storage.
function takeOver({ visit, own }) {
  try {
    const holder = sessionStorage.getItem(HOLDER);
    if (own) sessionStorage.setItem(HOLDER, visit);
    else sessionStorage.removeItem(HOLDER);
    return holder !== null && holder !== visit;
  } catch {
    return false; // the browser forbids storage
  }
}

export default function mount({ data, setTriggerValue }) {
  const latest = window.lorenzLeaving;
  if (latest?.visit === data.visit && latest.turn > data.turn) return;
  window.lorenzLeaving = data;
  window.onbeforeunload = data.unsaved ? (event) => event.preventDefault() : null;
  if (takeOver(data)) setTriggerValue("lost", true);
}
