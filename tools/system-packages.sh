#!/bin/sh
# Install the Debian or Ubuntu packages of the named groups, or print the command if this user cannot.
set -eu

wanted=""
optional=""
needs_browser=""
for group; do
    case $group in
        venv) wanted="$wanted $("${PYTHON:-python3}" -c 'import sys; print("python%d.%d-venv" % sys.version_info[:2])')" ;;
        # Ubuntu 22.04 has no HarfBuzz subsetter, and WeasyPrint then uses a slower one of its own.
        run) wanted="$wanted libpango-1.0-0 libpangoft2-1.0-0"; optional=libharfbuzz-subset0 ;;
        test) wanted="$wanted gettext"; needs_browser=yes ;;
        lint) command -v npm >/dev/null || wanted="$wanted nodejs npm" ;;
        servers) wanted="$wanted postgresql redis-server" ;;
        *) echo "Unknown group: $group" >&2; exit 2 ;;
    esac
done

if ! command -v dpkg-query >/dev/null; then
    echo "Not Debian or Ubuntu: see that your system has the equivalents of$wanted." >&2
    exit 0
fi

has_browser() {
    for name in chromium google-chrome; do
        case $(command -v $name) in "" | /snap/*) ;; *) return 0 ;; esac
    done
    [ -n "${CHROMIUM:-}" ]
}

if [ -n "$needs_browser" ] && ! has_browser; then
    if ! grep -qE '^ID(_LIKE)?="?ubuntu' /etc/os-release; then
        wanted="$wanted chromium"
    elif [ ! -e .venv/.chromium ]; then
        # Ubuntu ships Chromium only as a snap, which cannot read the tests' temporary files.
        .venv/bin/python -m playwright install --with-deps chromium
        touch .venv/.chromium
    fi
fi

is_installed() {
    dpkg-query -W -f '${Status}' "$1" 2>/dev/null | grep -q 'ok installed'
}

missing=""
for package in $wanted; do
    is_installed "$package" || missing="$missing $package"
done
extra=""
if [ -n "$optional" ] && ! is_installed "$optional"; then
    # Empty package lists, as in a new container, cannot say that a package is not offered.
    if apt-cache show "$optional" >/dev/null 2>&1 || ! apt-cache policy 2>/dev/null | grep -q ' Packages$'; then
        extra=" $optional"
    fi
fi
[ -n "$missing$extra" ] || exit 0

give_up() {
    if [ -n "$missing" ]; then
        printf 'System packages are missing. Run this, then try again:\n\n' >&2
    else
        printf 'Reports will be slower until you run this:\n\n' >&2
    fi
    printf '    sudo apt-get update && sudo apt-get install%s\n\n' "$missing$extra" >&2
    [ -z "$missing" ] || exit 1
    exit 0
}

echo "Installing system packages:$missing$extra" >&2
if [ "$(id -u)" = 0 ]; then
    as_root=""
elif sudo -n true 2>/dev/null || { [ -t 0 ] && sudo -v; }; then
    as_root="sudo"
else
    give_up
fi
# One unreachable source of the user's own need not stop the rest.
$as_root apt-get update -qq || true
apt-cache show "$optional" >/dev/null 2>&1 || extra=""
[ -n "$missing$extra" ] || exit 0
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing $extra || give_up
