// The named reports: their list, and each one's rows.
import {get} from '../lib/api.js';
import {el} from '../lib/dom.js';
import {within} from '../lib/route.js';
import {backLink, heading, prose} from '../ui/blocks.js';
import {download, siteMenu} from '../ui/controls.js';
import {listing} from '../ui/listing.js';
import {guessColumns, reportCell} from '../ui/table.js';
import {unfinished} from './unfinished.js';

/** A site's name in every row says nothing where there is only one.
 * @param {View} view @param {RowPage} page @returns {Column[]} */
function columnsOf(view, page) {
  const oneSite = view.audit.sites === 1 || Boolean(view.params.site);
  return guessColumns(page).filter(({key}, at) => key !== 'site' || at === 0 || !oneSite)
    .map((column) => ({...column, cell: (row) =>
      reportCell(column.key, row[column.key]) || (column.cell && column.cell(row))}));
}

/** @param {View} view @param {Row} report */
function oneReport(view, report) {
  return [
    backLink(within('/reports'), 'Reports'),
    heading(report.title, el('span', '', prose(report.description)),
      report.by_site && siteMenu(view)),
    unfinished(view.audit),
    el('section', 'card', listing(view, {
      label: report.title, route: `reports/${report.name}`,
      columns: (page) => columnsOf(view, page),
      params: report.by_site ? {} : {site: null}, search: 'Search the report',
      nothing: 'This report has no rows',
    })),
  ];
}

/** @param {View} view */
export async function reportsView(view) {
  /** @type {{reports: Row[]}} */
  const {reports} = await get('reports', {}, view.signal);
  const chosen = reports.find(({name}) => name === view.params.report);
  if (chosen) return oneReport(view, chosen);
  return [
    heading('Reports', 'Answers to common questions, on screen or as files', siteMenu(view),
      download('Client report', 'reports/audit', {format: 'html'}),
      download('Workbook', 'reports/audit', {format: 'xlsx'})),
    el('div', 'grid tiles', reports.map(({name, title, description}) =>
      el('a', {class: 'card padded', href: within('/reports', {report: name})},
        el('h2', '', title), el('p', 'muted', prose(description))))),
  ];
}
