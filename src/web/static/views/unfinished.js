// Says on each view of an audit that its crawl has not ended.
import {within} from '../lib/route.js';
import {banner} from '../ui/blocks.js';
import {linkButton} from '../ui/controls.js';

/** @param {Audit} audit */
export function unfinished(audit) {
  const live = linkButton(audit.live ? 'Watch it' : 'Resume it', within('/live'));
  if (audit.live) {
    return banner('notice',
      'This crawl is still running. Scores, broken links and duplicates come at its end.', live);
  }
  return audit.state === 'stopped' &&
    banner('warning', 'This crawl was stopped early, so the audit is partial.', live);
}
