// Which keys are a widget's, and which are JupyterLab's.

/** @param {KeyboardEvent} event */
function isForJupyter({ key, target, shiftKey, ctrlKey, metaKey, altKey }) {
  const command = ctrlKey || metaKey;
  if (key === "Enter") return shiftKey || command || altKey; // each runs the cell
  if (key === "Escape") return true; // back to the cell
  const typing = target instanceof Element && target.matches(":read-write");
  // A field keeps its own undo, and the signs that some keyboards type with Ctrl and Alt.
  if (typing) return command && !altKey && key.toLowerCase() === "s";
  return command;
}

/**
 * Keeps a widget's keys from JupyterLab, where an arrow or a letter would be a command.
 * @param {HTMLElement} element @param {AbortSignal} signal ends it
 */
export function shareKeys(element, signal) {
  /** @param {KeyboardEvent} event */
  const sort = (event) => {
    // An explorer's controls stand beside the element, in the same holder.
    const holder = element.closest(".phodcos-widget");
    const inside = event.target instanceof Node && holder?.contains(event.target);
    if (inside && !isForJupyter(event)) event.stopPropagation();
  };
  document.body.addEventListener("keydown", sort, { signal }); // JupyterLab listens on the document
}
