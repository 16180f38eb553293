# Builds the book, checks it in a browser and publishes it.
# In the repository's settings, choose GitHub Actions as the source of Pages.
name: Publish the book

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages

jobs:
  build:
    runs-on: ubuntu-latest
    # Debian has Chromium as an ordinary package, and Ubuntu only as a snap.
    container: python:3.13-bookworm
    timeout-minutes: 120
    env:
      MEEGFC_DATA: /tmp/recordings
    steps:
      - uses: actions/checkout@v6
      - run: apt-get update && apt-get install -y --no-install-recommends chromium
      - uses: actions/cache@v5
        with:
          path: ${{ env.MEEGFC_DATA }}
          key: recordings-${{ hashFiles('data_fetch/meegfc_data/catalog.py') }}
      - run: make book ARGS="--strict --repository $GITHUB_REPOSITORY@$GITHUB_SHA"
      - run: make test-site
      - uses: actions/upload-pages-artifact@v5
        with:
          path: build/book/html

  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v5

  # Binder and Colab open the site's downloads from this branch, which is replaced each time.
  notebooks:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          name: github-pages
      - env:
          GH_TOKEN: ${{ github.token }}
        run: |
          tar -xf artifact.tar ./_sources
          cd _sources
          git init --quiet --initial-branch notebooks
          git add --all
          git -c user.name=github-actions -c user.email=github-actions@github.com \
            commit --quiet --message "The notebooks of $GITHUB_SHA"
          gh auth setup-git
          git push --force "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY" notebooks
