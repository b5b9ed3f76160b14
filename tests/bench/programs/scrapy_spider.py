"""Scrapy as a small auditor: it follows anchors within each site and extracts a few fields."""
from urllib.parse import urlsplit

import scrapy
from scrapy.http import HtmlResponse


class AuditSpider(scrapy.Spider):
    name = "audit"
    custom_settings = {
        "CONCURRENT_REQUESTS": 32,
        "CONCURRENT_REQUESTS_PER_DOMAIN": 8,
        "LOG_LEVEL": "ERROR",
        "ROBOTSTXT_OBEY": True,
        "TELNETCONSOLE_ENABLED": False,
    }

    def __init__(self, seeds, **options):
        super().__init__(**options)
        self.start_urls = seeds.split(",")

    def parse(self, response):
        if not isinstance(response, HtmlResponse):
            return
        yield {
            "url": response.url,
            "title": response.xpath("//title/text()").get(),
            "description": response.xpath("//meta[@name='description']/@content").get(),
            "h1": response.xpath("string(//h1)").get(),
        }
        site = f"http://{urlsplit(response.url).netloc}/"
        hrefs = {href.partition("#")[0] for href in response.xpath("//a/@href").getall()}
        for href in hrefs:
            try:
                url = response.urljoin(href.strip())
            except ValueError:
                continue
            if url.startswith(site):
                yield scrapy.Request(url)
