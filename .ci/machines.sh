# Pythons for other machines, which run on an x86-64 Debian or Ubuntu. The scripts here source this.
# What is downloaded stays in $cache for the next run.
source=$(cd "$(dirname "$0")/.." && pwd)
cache=${COMPPI_CI_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/comppi-ci}
mkdir -p "$cache"
export PIP_QUIET=1 PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_ROOT_USER_ACTION=ignore
export WINEPREFIX="$cache/wine" WINEDEBUG=-all
# No .NET, browser or debugger; nor the manager of drives, which would treble the time to open a file.
export WINEDLLOVERRIDES='mscoree=;mshtml=;winedbg.exe=;mountmgr.sys=;winedevice.exe='
unset ARCCOT_KERNEL ARCCOT_STEP_MEMORY PYTHONDONTWRITEBYTECODE PYTHONPATH

debian() { # COMMAND PACKAGE...
    command -v "$1" >/dev/null && return
    shift
    apt-get -qq update
    DEBIAN_FRONTEND=noninteractive apt-get -qq install -y --no-install-recommends "$@" >/dev/null
}

once() { # NAME COMMAND...
    mark=$cache/$1.done
    shift
    [ -e "$mark" ] || { ("$@") && : >"$mark"; }
}

is_a_million_digits() {
    tr -d '\n' <"$1" | sha256sum |
        grep -q dd382ef6a0c1e8d920fb72f482d74826251ab97709520bc24f913cd8eb5fc839
}

# Python 3.11 is the oldest that we support. A later one's headers would not serve it.
tools=$cache/tools/bin
make_tools() {
    python3.11 -m venv "$cache/tools" && "$tools/pip" install --no-compile wheel ziglang==0.17.1 \
        gmpy2 numpy rich typer
}

# conda-forge's CPython for Windows, and a venv of it such as a user would make.
windows=$cache/windows/venv
make_windows() {
    command -v micromamba >/dev/null ||
        { echo "Install micromamba, which fetches the Python for Windows." >&2 && return 1; }
    rm -rf "$cache/windows" && mkdir "$cache/windows" && cd "$cache/windows" &&
        micromamba create --yes --quiet --root-prefix "$cache/mamba" --prefix "$PWD/python" \
            --platform win-64 --override-channels --channel conda-forge python=3.11 &&
        rm -r python/lib && # pip, laid out for Linux. Wine would confuse this folder with Lib.
        on_windows python/python.exe -m venv --without-pip venv &&
        # numpy 2, and the pydantic that later typers load, need functions that Wine 8 lacks.
        "$tools/pip" install --no-compile --target venv/Lib/site-packages --platform win_amd64 \
            --only-binary :all: gmpy2 'numpy<2' psutil rich 'typer<0.29' colorama \
            hypothesis pip pytest pytest-xdist
}

make_wine() { wine wineboot --init 2>/dev/null && wine winecfg -v win10; }

set_up_wine() {
    debian wine wine wine64
    once wine make_wine
    wineserver -p60 &>/dev/null || : # else it starts afresh for each command, which takes seconds
    wine cmd /c exit &>/dev/null # so that its services hold none of our pipes
}

# Under Wine 8, Python cannot start if its output goes to a file.
on_windows() { wine "$@" </dev/null 2>&1 | cat; }

# Debian's own Python for 64-bit ARM, unpacked and not installed.
arm=$cache/arm
make_arm() {
    rm -rf "$arm" && mkdir -p "$arm/apt/lists/partial" "$arm/apt/archives/partial" && cd "$arm" &&
        : >apt/status &&
        set -- -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o APT::Sandbox::User=root \
            -o Dir::State="$arm/apt" -o Dir::State::status="$arm/apt/status" -o Dir::Cache="$arm/apt" &&
        apt-get "$@" update &&
        apt-get "$@" -y --download-only --no-install-recommends install python3 libpython3-dev &&
        for package in apt/archives/*.deb; do dpkg-deb -x "$package" root || return; done
}

set_up_arm() {
    debian qemu-aarch64 qemu-user
    once arm make_arm
    arm_python=$(basename "$(readlink "$arm/root/usr/bin/python3")")
}

on_arm() { QEMU_LD_PREFIX="$arm/root" qemu-aarch64 "$arm/root/usr/bin/$arm_python" "$@"; }
