# For .github/workflows/ of a site's repository, with audit.sh and suppressions.ini copied to ci/.
# Set the repository variables SITE_URL and RINGCRAWL_REPOSITORY (its URL for git clone).
name: SEO audit
on:
  push:
    branches: [main]
  pull_request:

jobs:
  audit:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - name: Build ringcrawl
        run: |
          git clone --depth 1 "${{ vars.RINGCRAWL_REPOSITORY }}" "$RUNNER_TEMP/ringcrawl"
          "$RUNNER_TEMP/ringcrawl/run" build
          echo "$RUNNER_TEMP/ringcrawl/build" >> "$GITHUB_PATH"
      - uses: actions/cache/restore@v4
        with:
          path: baseline.db
          key: audit-${{ github.run_id }}
          restore-keys: audit-
      - run: ci/audit.sh "${{ vars.SITE_URL }}"
      - if: github.ref == 'refs/heads/main'
        run: cp audit.db baseline.db
      - if: github.ref == 'refs/heads/main'
        uses: actions/cache/save@v4
        with:
          path: baseline.db
          key: audit-${{ github.run_id }}
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: audit
          path: |
            audit.html
            junit.xml
