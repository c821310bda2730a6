#!/usr/bin/env bash
# Builds qnbench for another system and runs it here, on x86-64 Debian or Ubuntu with rustup. It
# installs what is missing. docs/platforms.md has examples.
set -euo pipefail

usage() {
    cat >&2 <<END
usage: $0 aarch64|windows ARGS...        run that system's qnbench, under qemu or Wine
       $0 test aarch64|windows ARGS...   run \`cargo test ARGS...\` there
       $0 check [SYSTEM...]              run clippy for aarch64, windows and macos, or some of them
END
    exit 2
}

root=$(cd "$(dirname "$0")/.." && pwd)
tools=$(realpath -m "${CARGO_TARGET_DIR:-$root/target}")/cross

target_of() {
    case $1 in
    aarch64) echo aarch64-unknown-linux-gnu ;;
    windows) echo x86_64-pc-windows-gnu ;;
    macos) echo aarch64-apple-darwin ;;
    *) usage ;;
    esac
}

# Standard input and output are qnbench's, so the installers get neither.
install_target() {
    [[ -d $(rustc --print target-libdir --target "$1") ]] || rustup target add "$1" >&2 </dev/null
}

install_packages() {
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$@" 2>&1 | sort -u) != installed ]] || return 0
    if ! command -v apt-get >/dev/null; then
        echo "error: this needs Debian or Ubuntu, for the packages $*" >&2
        exit 1
    fi
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600)
    ((EUID == 0)) || apt=(sudo "${apt[@]}")
    "${apt[@]}" update >&2 </dev/null
    "${apt[@]}" install -y --no-install-recommends "$@" >/dev/null </dev/null
}

prepare_aarch64() {
    install_packages qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross
    export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
    export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=qemu-aarch64
    export QEMU_LD_PREFIX=/usr/aarch64-linux-gnu
    # The default processor has pointer authentication, which is very slow to emulate.
    export QEMU_CPU=${QEMU_CPU:-neoverse-n1}
    # The tests start qnbench through this.
    export QNBENCH_RUNNER=qemu-aarch64
    # qemu makes up /proc/self/stat, and does not report that a program cannot be started.
    skipped=(--skip both_lists_tell_the_same --skip a_crash_is_an_error_with_the_end)
}

prepare_windows() {
    install_packages wine wine64 gcc-mingw-w64-x86-64-win32
    export WINEPREFIX=$tools/wine WINEDEBUG=${WINEDEBUG:--all}
    # Debian's Wine fails to start when the heap falls on an address that it needs, about once in
    # 8000 starts. `setarch -R` keeps the heap in one place, but not every container allows it.
    local runner="setarch -R wine"
    setarch -R true 2>/dev/null || runner=wine
    export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=$runner
    local system=$WINEPREFIX/drive_c/windows/system32
    [[ ! -f $system/bcryptprimitives.dll ]] || return 0
    mkdir -p "$tools"
    WINEDLLOVERRIDES=mscoree,mshtml= wineboot --init >/dev/null 2>&1 </dev/null
    # Rust's standard library takes its random numbers from a library that Wine 8.0 lacks.
    [[ -f $system/bcryptprimitives.dll ]] ||
        x86_64-w64-mingw32-gcc -shared -o "$system/bcryptprimitives.dll" -x c - <<END
#include <windows.h>
#include <ntsecapi.h>
BOOL WINAPI ProcessPrng(BYTE *bytes, SIZE_T count) { return RtlGenRandom(bytes, count); }
END
}

# Nothing is linked, so no system's C compiler or SDK is needed: `true` stands in for them when the
# build script of ring compiles its C.
check() {
    local system target targets=()
    for system; do
        target=$(target_of "$system")
        install_target "$target"
        export "CC_${target//-/_}=true" "AR_${target//-/_}=true"
        targets+=(--target "$target")
    done
    cargo clippy --manifest-path "$root/Cargo.toml" --locked --all-targets "${targets[@]}" -- -D warnings
}

verb=run
skipped=()
case ${1:-} in
check)
    shift
    (($#)) || set -- aarch64 windows macos
    check "$@"
    exit
    ;;
test)
    verb="test"
    shift
    ;;
esac

[[ ${1:-} == aarch64 || ${1:-} == windows ]] || usage
target=$(target_of "$1")
install_target "$target"
"prepare_$1"
shift
options=(--manifest-path "$root/Cargo.toml" --locked --target "$target")
if [[ $verb == test ]]; then
    [[ " $* " == *" -- "* ]] || set -- "$@" --
    exec cargo test "${options[@]}" "$@" "${skipped[@]}"
fi
exec cargo run "${options[@]}" --release --bin qnbench -- "$@"
