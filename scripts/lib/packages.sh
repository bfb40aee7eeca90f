# shellcheck shell=bash
# Installs the Debian packages that a script needs. Sourced by the others.

PATH=$PATH:/usr/sbin:/sbin

is_installed() {
  case $1 in
    default-jdk-headless) javac --version 2>/dev/null | grep -qE '^javac (1[7-9]|[2-9][0-9])' ;;
    maven) command -v mvn >/dev/null ;;
    libfuse2) ldconfig -p | grep 'libfuse\.so\.2 ' >/dev/null ;;
    *) [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed ]] ;;
  esac
}

# usage: need PACKAGE...
need() {
  if ! command -v apt-get >/dev/null; then
    echo "This system has no apt-get. If something is missing, install its versions of: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  echo "Installing missing packages: ${missing[*]}" >&2
  if ((EUID != 0)); then
    command -v sudo >/dev/null || { echo "There is no sudo; have root install them." >&2; exit 2; }
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq >&2 || echo "Going on with the package lists as they are." >&2
  if apt-cache show libfuse2t64 >/dev/null 2>&1; then
    missing=("${missing[@]/#libfuse2/libfuse2t64}")
  fi
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
}

# usage: need_to_run [PACKAGE...]
# What it takes to build mbrfs and to mount with it, and the packages named.
# shellcheck disable=SC2120 # the arguments are optional
need_to_run() {
  need default-jdk-headless maven libfuse2 fuse3 "$@"
}
