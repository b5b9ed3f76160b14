<?xml version="1.0" encoding="UTF-8"?>
<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">
  <url><loc>https://gazette.example/</loc></url>
  <url><loc>https://gazette.example/news/</loc></url>
  <url><loc>https://gazette.example/news/ferry</loc></url>
  <url><loc>https://gazette.example/news/seals</loc></url>
  <url><loc>https://gazette.example/fr/</loc></url>
  <url><loc>https://gazette.example/tides</loc><lastmod>last Tuesday</lastmod></url>
</urlset>
