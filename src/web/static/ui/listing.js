// A table that the server sorts, searches and pages, with an export of what it shows.
import {get} from '../lib/api.js';
import {el, fill, refill} from '../lib/dom.js';
import {number} from '../lib/format.js';
import {currentParams, remember} from '../lib/route.js';
import {banner, empty, failed, loading} from './blocks.js';
import {downloads, searchBox, select, tabs} from './controls.js';
import {icon} from './icons.js';
import {table} from './table.js';

/**
 * @typedef {object} Options
 * @property {string} label what the rows are
 * @property {string} route
 * @property {Column[] | ((page: RowPage) => Column[])} columns
 * @property {Params} [params] sent always
 * @property {Params} [defaults] sent unless the address says otherwise
 * @property {string} [search] the search box's label, if there is one
 * @property {{name: string, label: string, choices: [string, string][]}[]} [filters]
 * @property {number} [size] rows on a page
 * @property {number} [total] the rows without a search, if known; then none are counted
 * @property {string} [nothing] what to say if there are no rows at all
 */

/** @param {RowPage} page @param {number} offset @param {number} size
 * @param {(offset: number) => void} onMove */
function pager(page, offset, size, onMove) {
  /** @param {string} label @param {'back' | 'next'} way @param {boolean} can @param {number} to */
  const step = (label, way, can, to) => el('button', {
    class: 'button square', 'aria-label': label, 'aria-disabled': String(!can), 'data-focus': way,
    onclick: () => can && onMove(to),
  }, icon(way));
  const end = offset + page.rows.length;
  const total = page.total === undefined && !page.more ? end : page.total;
  return el('footer', 'pager',
    el('span', {role: 'status'}, `${number(offset + 1)}–${number(end)}`,
      total !== undefined && ` of ${number(total)}`),
    (offset > 0 || page.more) && [
      step('Previous page', 'back', offset > 0, Math.max(offset - size, 0)),
      step('Next page', 'next', page.more, end)]);
}

class Listing {
  /** @param {AbortSignal} signal @param {Options} options */
  constructor(signal, options) {
    this.options = options;
    this.filters = options.filters || [];
    this.size = options.size || 50;
    this.body = el('div', 'listing-body', loading());
    this.exports = el('div', 'actions');
    this.request = new AbortController();
    signal.addEventListener('abort', () => this.request.abort());
  }

  /** The parameters that choose and order the rows.
   * @returns {Params} */
  query() {
    const given = currentParams();
    const names = ['sort', 'search', ...this.filters.map((filter) => filter.name)];
    const chosen = names.filter((name) => given[name]).map((name) => [name, given[name]]);
    return {...this.options.defaults, ...Object.fromEntries(chosen), ...this.options.params};
  }

  /** @param {Params} changes */
  change(changes) {
    remember({offset: null, ...changes});
    this.load();
  }

  toolbar() {
    const query = this.query(), {search} = this.options;
    return el('div', 'toolbar',
      search && searchBox(search, currentParams().search, (text) => this.change({search: text})),
      this.filters.map(({name, label, choices}) => select(label, choices,
        String(query[name] || ''), (value) => this.change({[name]: value}))),
      this.exports);
  }

  /** @param {RowPage} page @param {number} offset */
  content(page, offset) {
    const {label, columns, nothing} = this.options;
    const given = currentParams();
    const caveats = (page.caveats || []).map((text) => banner('notice', `${text}.`));
    if (page.rows.length === 0) {
      const narrowed = given.search || this.filters.some(({name}) => given[name]);
      return [caveats, narrowed
        ? empty('search', 'Nothing matches', 'Try another search or filter.')
        : empty('search', nothing || 'Nothing here')];
    }
    const sorting = {
      sort: String(this.query().sort),
      onSort: (/** @type {string} */ sort) => this.change({sort}),
    };
    return [caveats,
      table(label, Array.isArray(columns) ? columns : columns(page), page.rows, sorting),
      pager(page, offset, this.size, (to) => this.change({offset: to || null}))];
  }

  async load() {
    this.request.abort();
    const {signal} = this.request = new AbortController();
    const {route, total} = this.options;
    const query = this.query(), offset = Number(currentParams().offset) || 0;
    const known = query.search ? undefined : total;
    fill(this.exports, downloads(route, query));
    this.body.setAttribute('aria-busy', 'true');
    try {
      const range = {offset, limit: this.size, count: total === undefined ? null : 0};
      const page = await get(route, {...query, ...range}, signal);
      if (page.rows.length === 0 && offset > 0) this.change({});
      else refill(this.body, this.content({total: known, ...page}, offset));
    } catch (error) {
      if (!signal.aborted) fill(this.body, failed(error, () => this.load()));
    }
    if (!signal.aborted) this.body.removeAttribute('aria-busy');
  }
}

/** Its state is in the address, so a view shows one listing at a time.
 * @param {View} view @param {Options} options */
export function listing(view, options) {
  const made = new Listing(view.signal, options);
  made.load();
  return el('div', 'listing', made.toolbar(), made.body);
}

/** Swaps between listings, or other content, by the address's `tab`.
 * @param {View} view @param {{id: string, label: Child, draw: () => Child}[]} panels */
export function tabbed(view, panels) {
  const panel = el('div');
  const find = (/** @type {string} */ id) => panels.find((each) => each.id === id) || panels[0];
  const first = find(view.params.tab);
  fill(panel, first.draw());
  const row = tabs('Show', panels.map(({id, label}) => [id, label]), first.id, (tab) => {
    remember({tab, sort: null, search: null, offset: null});
    fill(panel, find(tab).draw());
  });
  return el('section', 'card', panels.length > 1 && el('header', '', row), panel);
}

/** A tab's label.
 * @param {string} label @param {number} total */
export function counted(label, total) {
  return [label, el('span', 'count', number(total))];
}
