// Links in a notebook's prose that set its figure, such as #knots=equal&segments=7.

/**
 * Calls `follow` with the fragment of each such link that is clicked in the element's notebook.
 * @param {HTMLElement} element @param {(hash: string) => void} follow @param {AbortSignal} signal ends it
 */
export function onFigureLinks(element, follow, signal) {
  /** @param {MouseEvent} event */
  const clicked = (event) => {
    // Any other fragment names a heading.
    const link = event.target instanceof Element && event.target.closest('a[href^="#"][href*="="]');
    if (!link || !element.closest(".jp-Notebook")?.contains(link)) return;
    event.preventDefault(); // the address is JupyterLab's own
    follow(link.getAttribute("href") ?? "");
  };
  document.addEventListener("click", clicked, { signal });
}
