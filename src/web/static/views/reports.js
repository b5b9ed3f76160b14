// The named reports: their list, and each one's rows.
import {get} from '../lib/api.js';
import {el} from '../lib/dom.js';
import {within} from '../lib/route.js';
import {backLink, heading, prose} from '../ui/blocks.js';
import {download, siteMenu} from '../ui/controls.js';
import {listing} from '../ui/listing.js';
import {guessColumns} from '../ui/table.js';

/** @param {View} view @param {Row} report */
function oneReport(view, report) {
  return [
    backLink(within('/reports'), 'Reports'),
    heading(report.title, prose(report.description), report.by_site && siteMenu(view)),
    el('section', 'card', listing(view, {
      label: report.title, route: `reports/${report.name}`, columns: (page) => guessColumns(page),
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
