ringcrawl_module(checks USES base scope PACKAGES libutf8proc)
