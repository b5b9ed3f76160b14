// Addresses. All of a view's state is in its URL, so it can be bookmarked and shared.

export function currentParams() {
  return Object.fromEntries(new URLSearchParams(location.search));
}

/** Leaves out empty parameters.
 * @param {string} path @param {Params} params */
export function address(path, params) {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(params)) {
    if (value !== null && value !== undefined && value !== '') query.set(name, String(value));
  }
  return String(query) ? `${path}?${query}` : path;
}

/** An address within the audit and site on show.
 * @param {string} path @param {Params} [params] */
export function within(path, params = {}) {
  const {audit, site} = currentParams();
  return address(path, {audit, site, ...params});
}

/** This view's address with some parameters changed.
 * @param {Params} changes */
export function changed(changes) {
  return address(location.pathname, {...currentParams(), ...changes});
}

/** Notes a change that the view has drawn itself.
 * @param {Params} changes */
export function remember(changes) {
  history.replaceState(null, '', changed(changes));
}

export function redraw() {
  window.dispatchEvent(new Event('route'));
}

/** @param {string} url */
export function go(url) {
  history.pushState(null, '', url);
  redraw();
}

/** @param {MouseEvent} event */
function followLink(event) {
  const link = event.target instanceof Element && event.target.closest('a');
  const href = link && link.getAttribute('href');
  const modified = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
  if (!href || modified || !href.startsWith('/') || href.startsWith('/api/')) return;
  event.preventDefault();
  go(href);
}

/** Calls `draw` now and for each new address.
 * @param {() => void} draw */
export function startRouting(draw) {
  document.addEventListener('click', followLink);
  window.addEventListener('popstate', draw);
  window.addEventListener('route', draw);
  draw();
}
