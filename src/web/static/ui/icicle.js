// A tree as columns of blocks. A block's height is its share of the pages, its colour their score.
import {el} from '../lib/dom.js';
import {count, number} from '../lib/format.js';
import {scoreTone} from './badges.js';

const ROW_PX = 30, MIN_PX = 320, MAX_PX = 660, SMALLEST_PX = 22;

/** @param {TreeNode} node @param {number} pixelsPerPage
 * @param {(node: TreeNode) => string} href @returns {HTMLElement} */
function branch(node, pixelsPerPage, href) {
  const shown = node.children.filter((child) => child.pages * pixelsPerPage >= SMALLEST_PX);
  const ownPages = node.url ? 1 : 0;
  const rest = node.pages - ownPages - shown.reduce((sum, child) => sum + child.pages, 0);
  const score = node.score === null ? '' : `, score ${node.score}`;
  const block = el('a', {
    class: `block ${scoreTone(node.score)}`, href: href(node),
    title: `${node.label}: ${count(node.pages, 'page')}${score}`,
  }, el('bdi', '', node.label), node.branches > 0 && el('b', '', number(node.pages)));
  const others = shown.length < node.branches && el('div',
    {class: 'branch', style: {'flex-grow': rest}},
    el('a', {class: 'block rest', href: href(node), tabindex: -1},
      rest * pixelsPerPage >= SMALLEST_PX && count(rest, shown.length ? 'more page' : 'page')));
  return el('div', {class: 'branch', style: {'flex-grow': node.pages}}, block,
    node.branches > 0 && el('div', 'twigs',
      shown.map((child) => branch(child, pixelsPerPage, href)), others));
}

/** @param {TreeNode} node @returns {number} */
function levels(node) {
  return 1 + Math.max(node.branches ? 1 : 0, ...node.children.map(levels));
}

/** @param {TreeNode} top @param {(node: TreeNode) => string} href */
export function icicle(top, href) {
  const height = Math.min(Math.max(top.pages * ROW_PX, MIN_PX), MAX_PX);
  const style = {height: `${height}px`, '--levels': Math.min(levels(top), 4)};
  return el('div', {class: 'icicle', style}, branch(top, height / top.pages, href));
}
