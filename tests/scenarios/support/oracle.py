"""An independent crawler: html5lib and urllib, over the files that nginx serves."""
import re
from collections import deque
from urllib.parse import unquote, urldefrag, urljoin, urlsplit

import html5lib


def _file(folder, path):
    file = folder / unquote(path).lstrip("/")
    return file / "index.html" if path.endswith("/") else file


def read_site(folder, home):
    """Follows anchors from `home`. Returns {url: (title, depth)}, and the URLs that are missing."""
    pages, missing = {}, set()
    depths, queue = {home: 0}, deque([home])
    while queue:
        url = queue.popleft()
        file = _file(folder, urlsplit(url).path)
        if not file.exists():
            missing.add(url)
        if not file.is_file() or file.suffix != ".html":
            continue
        tree = html5lib.parse(file.read_bytes(), namespaceHTMLElements=False,
                              likely_encoding="utf-8")
        title = re.sub(r"[ \t\r\n\f]+", " ", tree.findtext(".//title", "")).strip(" ")
        pages[url] = (title or None, depths[url])
        for anchor in tree.iterfind(".//*[@href]"):
            target = urldefrag(urljoin(url, anchor.get("href").strip().replace("\\", "/"))).url
            is_anchor = anchor.tag in ("a", "area", "{http://www.w3.org/2000/svg}a")
            if is_anchor and target not in depths and target.startswith(urljoin(home, "/")):
                depths[target] = depths[url] + 1
                queue.append(target)
    return pages, missing
