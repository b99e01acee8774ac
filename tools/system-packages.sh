#!/bin/sh
# Install the Debian or Ubuntu packages of the named groups, or print the command if that needs a password.
set -eu

wanted=""
needs_browser=""
for group; do
    case $group in
        venv) wanted="$wanted python3-venv" ;;
        run) wanted="$wanted libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0" ;;
        test) wanted="$wanted gettext"; needs_browser=yes ;;
        servers) wanted="$wanted postgresql redis-server" ;;
        *) echo "Unknown group: $group" >&2; exit 2 ;;
    esac
done

if ! command -v dpkg-query >/dev/null; then
    echo "Not Debian or Ubuntu: see that your system has the equivalents of$wanted." >&2
    exit 0
fi

if [ -n "$needs_browser" ] && [ -z "${CHROMIUM:-}" ] && ! command -v chromium >/dev/null && ! command -v google-chrome >/dev/null; then
    if grep -qx 'ID=ubuntu' /etc/os-release; then
        # Ubuntu ships Chromium only as a snap, which cannot read the tests' temporary files.
        .venv/bin/python -m playwright install --with-deps chromium
    else
        wanted="$wanted chromium"
    fi
fi

missing=""
for package in $wanted; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

if [ "$(id -u)" = 0 ]; then
    as_root=""
elif sudo -n true 2>/dev/null; then
    as_root="sudo"
else
    printf 'System packages are missing. Run this, then try again:\n\n    sudo apt-get update && sudo apt-get install%s\n\n' "$missing" >&2
    exit 1
fi
$as_root apt-get update -qq
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq $missing
