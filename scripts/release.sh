#!/bin/bash
# For each system, builds an archive with a static binary, and a Python wheel. Both carry the
# licence notices of everything that the binary links. It also writes their checksums. Building the
# wheels needs pip.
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

# platform_tag OS/ARCH prints the platform tag of a wheel. The binary is static, so it runs on any
# Linux.
platform_tag() {
  case $1 in
    linux/amd64) echo manylinux2014_x86_64.musllinux_1_1_x86_64 ;;
    linux/arm64) echo manylinux2014_aarch64.musllinux_1_1_aarch64 ;;
    darwin/amd64) echo macosx_12_0_x86_64 ;;
    darwin/arm64) echo macosx_12_0_arm64 ;;
    windows/amd64) echo win_amd64 ;;
    windows/arm64) echo win_arm64 ;;
  esac
}

archives=()
for target in "${targets[@]}"; do
  name=rtsweep-$version-${target/\//-}
  mkdir "$stage/$name"
  GOOS=${target%/*} GOARCH=${target#*/} go build -trimpath -ldflags='-s -w' -o "$stage/$name/" ./cmd/sweep
  go run ./scripts/notices "$stage/$name"/sweep* "$stage/$name/THIRD-PARTY-NOTICES.txt"
  cp -R README.md docs "$stage/$name/"
  tar -C "$stage" -czf "$out/$name.tar.gz" "$name"
  archives+=("$name.tar.gz")
  tag=$(platform_tag "$target")
  [ -n "$tag" ] || { echo "$target gets no wheel" >&2; continue; }
  RTSWEEP_WHEEL_BINARY=$(echo "$stage/$name"/sweep*) RTSWEEP_WHEEL_PLATFORM=$tag \
    python3 -m pip wheel -q --disable-pip-version-check --no-deps -w "$stage/$name-wheel" ./scripts/python
  archives+=("$(ls "$stage/$name-wheel")")
  mv "$stage/$name-wheel"/*.whl "$out"
done
cd "$out"
if command -v sha256sum >/dev/null; then checksum=(sha256sum); else checksum=(shasum -a 256); fi
"${checksum[@]}" "${archives[@]}" | tee SHA256SUMS
