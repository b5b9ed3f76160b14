<?xml version="1.0" encoding="UTF-8"?>
<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9"
        xmlns:image="http://www.google.com/schemas/sitemap-image/1.1">
  <url>
    <loc>https://bakery.example/</loc>
    <lastmod>2024-03-01</lastmod>
    <image:image><image:loc>https://partner.example/not-a-page.png</image:loc></image:image>
  </url>
  <url><loc><![CDATA[https://bakery.example/bread/]]></loc></url>
  <url><loc>https://bakery.example/visit</loc></url>
  <url><loc>https://bakery.example/journal/page-not-found</loc></url>
</urlset>
