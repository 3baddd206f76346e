# Runs cargo for Windows from Debian. Source it after packages.sh, from the root of the project.

WINDOWS_TARGET=x86_64-pc-windows-gnu
WINDOWS_FOLDER=$(realpath -m "${CARGO_TARGET_DIR:-target}/windows")

# Debian has the standard library's source, and a compiler to match. They are unpacked and not
# installed, so that the machine's own rustc and cargo stay the ones that it finds.
unpack_debian_rust() {
    local root=$1 packages=(rustc-web cargo-web rust-web-src libstd-rust-web-dev) needed
    [[ ! -f $root/unpacked ]] || return 0
    depends() { apt-cache depends --important "$@" | sed -n 's/^ *Depends: \([^<].*\)/\1/p' | sort -u; }
    apt-cache show rustc-web &>/dev/null || update_package_lists
    packages+=("$(depends libstd-rust-web-dev | grep '^libstd-rust-web')")
    mapfile -t needed < <(depends "${packages[@]}" | grep -v rust)
    install_packages "${needed[@]}"
    echo "Unpacking ${packages[*]} under $root" >&2
    rm -rf "$root" && mkdir -p "$root"
    (
        cd "$root"
        apt-get download -qq -o APT::Sandbox::User="$(id -un)" "${packages[@]}"
        for package in *.deb; do dpkg --extract "$package" . && rm "$package"; done
    )
    touch "$root/unpacked"
}

# Uses the machine's toolchain if `rustup target add` has given it the target, and else Debian's.
windows_cargo() {
    local command=$1 root=$WINDOWS_FOLDER/rust
    shift
    local flags=(--locked --target "$WINDOWS_TARGET" --target-dir "$WINDOWS_FOLDER" "$@")
    # Basis Universal's encoder is left out, since it would need a C++ compiler for Windows.
    flags+=(--no-default-features --features cli,viewer)
    # This comes after the levels that Cargo.toml sets, so no time goes into optimising.
    flags+=(--config 'build.rustflags=["-Copt-level=0"]')
    local -x CARGO_INCREMENTAL=0
    if [[ -d $(rustc --print target-libdir --target "$WINDOWS_TARGET") ]]; then
        cargo "$command" "${flags[@]}"
        return
    fi
    unpack_debian_rust "$root"
    PATH=$root/usr/bin:$PATH RUSTC_BOOTSTRAP=1 \
        LD_LIBRARY_PATH=$root/usr/lib:$root/usr/lib/$(gcc -print-multiarch) \
        cargo "$command" -Zbuild-std=std,panic_unwind "${flags[@]}"
}
