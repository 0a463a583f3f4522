# Set-up that scripts/run and scripts/test share. Source it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

apt_install() {
    if [ -z "${apt_updated:-}" ]; then
        as_root apt-get -qq update
        apt_updated=yes
    fi
    as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq install -y --no-install-recommends "$@" >&2
}

# make_venv PYTHON FOLDER [EXTRAS]: the checkout, installed editable. Done again only when pyproject.toml changes.
make_venv() {
    local python=$1 venv=$2 extras=${3:-}
    local stamp="$venv/installed$extras"
    cmp -s "$root/pyproject.toml" "$stamp" && return
    echo "Installing backlit into $venv" >&2
    if ! "$python" -c 'import ensurepip' 2>/dev/null && command -v apt-get >/dev/null; then
        apt_install python3 python3-venv
    fi
    "$python" -m venv "$venv"
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check --editable "$root$extras" >&2
    cp "$root/pyproject.toml" "$stamp"
}
