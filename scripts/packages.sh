# The Debian and Ubuntu packages that the scripts need, and a way to install them. Source it.

# zstd is built from C, and Basis Universal's encoder from C++.
BUILD_PACKAGES=(gcc g++ libc6-dev libvulkan1)
TEST_PACKAGES=(
    mesa-vulkan-drivers vulkan-validationlayers
    glslc
    openimageio-tools libnvtt-bin python3-pil assimp-testmodels
    xvfb xauth xdotool x11-apps imagemagick libxkbcommon-x11-0 libxcursor1 libxi6 weston
)
PEER_PACKAGES=(libopenimageio-dev openimageio-tools imagemagick libnvtt-bin python3-pil time libjxl-testdata)

is_installed() {
    [[ $(dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null) == installed* ]]
}

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

update_package_lists() {
    as_root apt-get update -qq || echo "Some package lists are out of date; going on" >&2
}

# Installs those of the named packages that are missing, and says which.
install_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "There is no apt-get here; install your system's versions of: $*" >&2
        return
    fi
    local missing=() package
    for package in "$@"; do is_installed "$package" || missing+=("$package"); done
    ((${#missing[@]})) || return 0
    echo "Installing ${missing[*]}" >&2
    update_package_lists
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# The path of a file of Debian's Chromium, which brings SwiftShader and a newer validation layer.
from_chromium() { dpkg -L chromium-common | grep "/$1\$"; }
