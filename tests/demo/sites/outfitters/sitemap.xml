<?xml version="1.0" encoding="UTF-8"?>
<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">
  <url><loc>https://outfitters.example/</loc></url>
  <url><loc>https://outfitters.example/tents/</loc></url>
  <url><loc>https://outfitters.example/tents/ridge-2</loc></url>
  <url><loc>https://outfitters.example/tents/dome-3</loc></url>
  <url><loc>https://outfitters.example/boots/</loc></url>
  <url><loc>https://outfitters.example/boots/scree</loc></url>
  <url><loc>https://outfitters.example/guides/</loc></url>
  <url><loc>https://outfitters.example/guides/pitching</loc></url>
  <url><loc>https://outfitters.example/guides/waterproofing</loc></url>
  <url><loc>https://outfitters.example/about</loc></url>
  <url><loc>https://outfitters.example/shipping</loc></url>
  <url><loc>https://outfitters.example/winter-sale</loc></url>
  <url><loc>https://outfitters.example/tents/bivvy</loc></url>
</urlset>
