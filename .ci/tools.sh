# Installing what a check needs, and selecting tests. The scripts beside this one source it.
# shellcheck shell=bash

target_dir=$(realpath --canonicalize-missing "${CARGO_TARGET_DIR:-target}")

# Installs those of Debian's packages that are missing.
apt_install() {
    dpkg --status "$@" >/dev/null 2>&1 && return
    local sudo=()
    ((EUID == 0)) || sudo=(sudo)
    [[ $* != *:arm64* ]] || "${sudo[@]}" dpkg --add-architecture arm64
    "${sudo[@]}" apt-get update -qq
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

# `conda_install NAME PACKAGE...` installs conda-forge's packages in $target_dir/tools/NAME, once.
conda_install() {
    local prefix=$target_dir/tools/$1
    shift
    [[ -f $prefix/installed && $(<"$prefix/installed") == "$*" ]] && return
    command -v micromamba >/dev/null || { echo "installing $* needs micromamba" >&2 && return 1; }
    rm -rf "$prefix"
    micromamba create --yes --quiet --prefix "$prefix" --channel conda-forge "$@"
    echo "$*" >"$prefix/installed"
}

# `use_rust VERSION TARGET...` puts that Rust first on the path, with its source and the targets'
# standard libraries. It comes from conda-forge if there is micromamba, and else from rustup.
use_rust() {
    local version=$1 target packages=()
    shift
    if command -v micromamba >/dev/null; then
        for target; do packages+=("rust-std-$target=$version"); done
        conda_install "rust-$version" "rust=$version" "rust-src=$version" "${packages[@]}"
        export PATH=$target_dir/tools/rust-$version/bin:$PATH
        export CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_LINKER=cc
    else
        rustup toolchain install "$version" --profile minimal --component rust-src,clippy "${@/#/--target=}"
        export RUSTUP_TOOLCHAIN=$version
    fi
    export CARGO_TARGET_DIR=$target_dir/rust-$version CARGO_PROFILE_DEV_DEBUG=false CARGO_INCREMENTAL=0
}

# The Rust that checks other platforms and lists the API. Its version fixes rustdoc's JSON format.
use_cross_rust() {
    use_rust 1.94.0 x86_64-pc-windows-msvc aarch64-apple-darwin
}

# `test_listed only|skip LIST CARGO_ARGUMENT...` runs the tests that the file .ci/lists/LIST names in
# full, or all but those. A name that belongs to no test is an error, so a renamed one cannot drop out.
test_listed() {
    local mode=$1 list=.ci/lists/$2 names existing missing
    shift 2
    mapfile -t names < <(grep --invert-match '^#' "$list")
    existing=$(cargo test --quiet "$@" -- --list | tr -d '\r' | sed -n 's/: test$//p')
    missing=$(comm -23 <(printf '%s\n' "${names[@]}" | sort) <(sort <<<"$existing"))
    [[ -z $missing ]] || { printf '%s names no test:\n%s\n' "$list" "$missing" >&2 && return 1; }
    [[ $mode == only ]] || names=("${names[@]/#/--skip=}")
    cargo test --quiet "$@" -- --exact "${names[@]}"
}
