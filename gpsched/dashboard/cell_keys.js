// A grid's open cell sets a timer at every key, and the first to fire after Enter closes the cell. In a busy
// browser that is the last letter's timer, which closes it without saving. So the cell hears only the keys that end it.
if (!window.guardsCellKeys) {
  window.guardsCellKeys = true;
  window.addEventListener(
    "keydown",
    (event) => {
      const isInOpenCell = event.target.matches?.("#portal textarea.gdg-input, #portal input.gdg-input");
      if (isInOpenCell && !["Enter", "Tab", "Escape"].includes(event.key)) event.stopPropagation();
    },
    true,
  );
}
