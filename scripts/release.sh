#!/bin/bash
# Builds an archive with a static binary for each system, and their checksums.
#
#   scripts/release.sh [OUTPUT_DIR [OS/ARCH...]]
set -euo pipefail
out=$(mkdir -p "${1:-dist}" && cd "${1:-dist}" && pwd)
targets=("${@:2}")
((${#targets[@]})) || targets=(linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64)
cd "$(dirname "$0")/.."
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

export CGO_ENABLED=0
version=$(sed -n 's/^const release = "\(.*\)"$/\1/p' sweep/internal/build/build.go)
: "${version:?not found in sweep/internal/build/build.go}"
archives=()
for target in "${targets[@]}"; do
  name=rtsweep-$version-${target/\//-}
  mkdir "$stage/$name"
  GOOS=${target%/*} GOARCH=${target#*/} go build -trimpath -ldflags='-s -w' -o "$stage/$name/" ./cmd/sweep
  cp -R README.md docs "$stage/$name/"
  tar -C "$stage" -czf "$out/$name.tar.gz" "$name"
  archives+=("$name.tar.gz")
done
cd "$out"
if command -v sha256sum >/dev/null; then sha256sum "${archives[@]}"; else shasum -a 256 "${archives[@]}"; fi | tee SHA256SUMS
