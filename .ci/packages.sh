# Debian's packages, for .ci/run and .ci/release.
TEST_PACKAGES=(chromium ffmpeg libaravis-0.8-0 aravis-tools iproute2)

install_packages() {
  if dpkg -s "$@" >/dev/null 2>&1; then return; fi
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}
